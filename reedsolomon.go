package gf256

import (
	"cmp"
	"fmt"
	"sync"

	"github.com/gf256/gf256/internal/arith"
	"github.com/gf256/gf256/internal/frame"
)

// RSParams holds the parameters of a Reed-Solomon code, for [NewReedSolomon]. To match a common
// format, get the parameters from [QRParams], [DataMatrixParams] or [CCSDSParams]. If you have no
// format to match, QRParams is a good choice.
//
// The parameters determine which words are valid. Read the bytes of a word as the coefficients of a
// polynomial, and let α be the generator of the field. The word is valid if the polynomial is 0 at
// each of these points, which are called the roots of the code:
//
//	α^(RootStep·(FirstRoot+i))    for i from 0 to Parity-1
type RSParams struct {
	Field     *Field // the field of the arithmetic, such as QR()
	Parity    int    // the number of parity bytes in each word, from 1 to 254
	FirstRoot int    // from 0 to 254; see the formula in the doc of RSParams
	RootStep  int    // 0 means 1; other values must not be divisible by 3, 5 or 17
}

// QRParams returns the parameters that QR codes use, with the given number of parity bytes. The
// modulus is 0x11D, and FirstRoot is 0. Digital television uses the same parameters: QRParams(16)
// for DVB, and QRParams(20) for ATSC.
func QRParams(parity int) RSParams {
	return RSParams{Field: QR(), Parity: parity, FirstRoot: 0, RootStep: 1}
}

// DataMatrixParams returns the parameters that Data Matrix barcodes use, with the given number of
// parity bytes. The modulus is 0x12D, and FirstRoot is 1. Aztec barcodes with 8-bit codewords use
// the same parameters.
func DataMatrixParams(parity int) RSParams {
	return RSParams{Field: DataMatrix(), Parity: parity, FirstRoot: 1, RootStep: 1}
}

// CCSDSParams returns the parameters of the CCSDS standard for spacecraft telemetry, with the given
// number of parity bytes. The standard allows 32 or 16 parity bytes. The modulus is 0x187, and
// RootStep is 11. FirstRoot is 128 - parity/2, which is 112 for 32 parity bytes and 120 for 16.
//
// Most missions also need [RSOptions], because they interleave several words in one frame. Many
// missions set DualBasis too, but Meteor-M's LRPT and the SSDV image format do not. If you do not
// know whether a mission uses the dual basis, try both settings.
//
// A frame can pass Verify or Correct and still hold the wrong data, for example if it is still
// randomized. See "Mistakes that can go unnoticed" in docs/reed-solomon.md.
func CCSDSParams(parity int) RSParams {
	return RSParams{Field: ccsds(), Parity: parity, FirstRoot: 128 - parity/2, RootStep: 11}
}

// A ReedSolomon adds parity bytes to data, so that wrong bytes can be found and repaired. With n
// parity bytes, it repairs up to n/2 wrong bytes at unknown positions.
//
// Get a ReedSolomon from [NewReedSolomon]. The sender calls [ReedSolomon.Encode] to turn data into
// a word, which is the data followed by its parity bytes. The receiver calls [ReedSolomon.Correct]
// to repair the word, and then drops the parity bytes at the end. [ReedSolomon.Verify] checks a
// word without repairing it.
//
// A word has at least one data byte, and at most 255 bytes in total. To protect a longer message,
// cut it into several words, or set Interleave in [RSOptions]. One ReedSolomon handles words of
// every valid length, and is safe for concurrent use.
//
// The bytes of a word are the coefficients of a polynomial, highest degree first. So a word of
// fewer than 255 bytes is equivalent to the same word with zeros in front.
//
// The methods do not run in constant time. The zero value is not usable: its Verify returns false,
// its Generator panics, and its methods with an error result return [ErrInvalid].
type ReedSolomon struct {
	params  RSParams
	options RSOptions
	code    frame.Code
}

// NewReedSolomon returns the code with the given parameters. If a parameter is out of range, it
// returns [ErrInvalid].
//
// Each call builds tables, which take about 12 KiB for a small QR code and at most 140 KiB.
// Building the tables takes about as long as repairing ten words, so keep the ReedSolomon and reuse
// it.
func NewReedSolomon(p RSParams) (*ReedSolomon, error) {
	if err := p.Field.check(); err != nil {
		return nil, err
	}
	if p.Parity < 1 || p.Parity >= frame.MaxWord {
		return nil, errorf(ErrInvalid, "Parity %d is outside 1 to 254", p.Parity)
	}
	if p.FirstRoot < 0 || p.FirstRoot >= arith.Units {
		return nil, errorf(ErrInvalid, "FirstRoot %d is outside 0 to 254", p.FirstRoot)
	}
	step := cmp.Or(p.RootStep, 1) % arith.Units
	if step%3 == 0 || step%5 == 0 || step%17 == 0 {
		return nil, errorf(ErrInvalid, "RootStep %d is divisible by 3, 5 or 17; it must be coprime to 255", p.RootStep)
	}
	return &ReedSolomon{params: p, code: frame.NewCode(&p.Field.arith, p.Parity, p.FirstRoot, step)}, nil
}

// RSOptions holds the optional settings of a [ReedSolomon], for [ReedSolomon.WithOptions]. With the
// zero value, each call handles a single word, and all the parity bytes are used for repair.
type RSOptions struct {
	// Interleave is the number of words that are interleaved to form one frame. It is at most
	// 4,096, and 0 means 1. Byte j of a frame belongs to word number j % Interleave. A run of
	// damaged bytes is therefore spread over all the words, and each word has less to repair.
	//
	// If Interleave is above 1, the methods take a whole frame in place of a word. The length of a
	// frame must be a multiple of Interleave, and a position is an index into the frame. Correct
	// repairs either the whole frame or nothing. CorrectEach repairs as many of the words as it
	// can.
	Interleave int

	// Reserve is the number of parity bytes in each word that are used only to detect damage, and
	// not to repair it. It is from 0 to Parity. A word is repaired only if
	//
	//	2·errors + erasures <= Parity - Reserve
	//
	// A reserve makes it far less likely that a badly damaged word is repaired to the wrong data.
	Reserve int

	// DualBasis selects the dual basis, which is another way to represent each field element as a
	// byte. The CCSDS standard defines it, and many space missions use it. The setting applies to
	// all the data and parity bytes that the methods read and write. It requires the modulus 0x187,
	// as in [CCSDSParams].
	DualBasis bool

	_ struct{} // forces keyed literals, so that fields can be added later
}

var dualBasis = sync.OnceValue(func() *frame.Basis { return frame.NewDualBasis(&ccsds().arith) })

// WithOptions returns a ReedSolomon that has the parameters of c and the given options. Any options
// that c has are not carried over. If an option is out of range, WithOptions returns [ErrInvalid].
//
// The result shares the tables of c. A large Interleave needs at most 16 KiB of additional tables.
func (c *ReedSolomon) WithOptions(o RSOptions) (*ReedSolomon, error) {
	if err := c.check(); err != nil {
		return nil, err
	}
	f := c.params.Field
	switch {
	case o.Interleave < 0 || o.Interleave > frame.MaxDepth:
		return nil, errorf(ErrInvalid, "Interleave %d is outside 0 to %d", o.Interleave, frame.MaxDepth)
	case o.Reserve < 0 || o.Reserve > c.params.Parity:
		return nil, errorf(ErrInvalid, "Reserve %d is outside 0 to %d, the value of Parity", o.Reserve, c.params.Parity)
	case o.DualBasis && f.Modulus() != ccsdsModulus:
		return nil, errorf(ErrInvalid,
			"DualBasis needs the modulus %#x, not %#x: use CCSDSParams", ccsdsModulus, f.Modulus())
	}
	var basis *frame.Basis
	if o.DualBasis {
		basis = dualBasis()
	}
	return &ReedSolomon{c.params, o, c.code.With(max(o.Interleave, 1), o.Reserve, basis)}, nil
}

// Options returns the options as they were given to [ReedSolomon.WithOptions].
func (c *ReedSolomon) Options() RSOptions { return c.options }

// Params returns the parameters as they were given to [NewReedSolomon].
func (c *ReedSolomon) Params() RSParams { return c.params }

// Generator returns the generator polynomial of the code, as Parity+1 coefficients with the highest
// degree first. This polynomial is the product of (x + r) over the roots r that [RSParams]
// describes. DualBasis does not affect the result.
func (c *ReedSolomon) Generator() []byte {
	panicOn(c.check())
	return c.code.Generator()
}

// String returns a one-line description of c, with its parameters and any options that are set.
func (c *ReedSolomon) String() string {
	if c.check() != nil {
		return "invalid ReedSolomon"
	}
	p := c.params
	text := fmt.Sprintf("ReedSolomon(modulus %#x, generator %d, parity %d, first root %d, root step %d",
		p.Field.Modulus(), p.Field.Generator(), p.Parity, p.FirstRoot, cmp.Or(p.RootStep, 1))
	if c.options.Interleave > 1 {
		text += fmt.Sprintf(", interleave %d", c.options.Interleave)
	}
	if c.options.Reserve > 0 {
		text += fmt.Sprintf(", reserve %d", c.options.Reserve)
	}
	if c.options.DualBasis {
		text += ", dual basis"
	}
	return text + ")"
}

var errZeroReedSolomon = error(&detailedError{ErrInvalid, "ReedSolomon is not initialized: use NewReedSolomon"})

func (c *ReedSolomon) check() error {
	if c == nil || c.params.Field == nil {
		return errZeroReedSolomon
	}
	return nil
}
