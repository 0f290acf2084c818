package gf256

import "testing"

func TestInterpolationFollowsThePolynomial(t *testing.T) {
	rng := newRand()
	for _, f := range someFields() {
		for _, n := range []int{1, 2, 3, 17, 255, 256} {
			from, to, p := randomPoints(rng, n), randomBytes(rng, 1+rng.IntN(300)), randomBytes(rng, n)
			valuesAt := func(points []byte) (values [][]byte) {
				for _, x := range points {
					values = append(values, []byte{f.evaluate(p, x)})
				}
				return values
			}
			if got := scalarProduct(must(f.Interpolation(from, to)), valuesAt(from)); !equalShards(got, valuesAt(to)) {
				t.Fatalf("modulo %#x, from %x to %x: got %x", f.Modulus(), from, to, got)
			}
		}
	}
}

// These are the first bytes of shares that the named tools wrote.
func TestSharesOfOtherTools(t *testing.T) {
	for _, tt := range []struct {
		tool           string
		f              *Field
		points, shares string
		at             byte
		secret         string
	}{
		{"OpenBao, in Vault's format", AES(), "89f61c", "34df2307 54e260c7 35753e84", 0, "52fdfc07"},
		{"gfsplit", QR(), "179596", "67d9460b 48946c75 afe139f7", 0, "5bbea0fa"},
		{"SatoshiLabs' SLIP-39 vector 4", AES(), "0200", "08fb14b6 06ab48fe", 255, "cdc017fd"},
	} {
		secret := [][]byte{make([]byte, 4)}
		err := must(tt.f.Interpolation(fromHex(tt.points), []byte{tt.at})).Apply(secret, hexShards(tt.shares))
		if err != nil || !equalShards(secret, hexShards(tt.secret)) {
			t.Errorf("%s: got %x, %v; want %s", tt.tool, secret, err, tt.secret)
		}
	}
}

func TestInterpolationErrors(t *testing.T) {
	wantError(t, errorOf(QR().Interpolation([]byte{1, 2, 1}, []byte{0})), ErrInvalid, "0x01 is repeated")
	wantError(t, errorOf(QR().Interpolation(nil, []byte{0})), ErrInvalid, "1×0")
	wantError(t, errorOf(QR().Interpolation([]byte{0}, nil)), ErrInvalid, "0×1")
	wantError(t, errorOf(QR().Interpolation([]byte{0}, make([]byte, 4097))), ErrInvalid, "4097×1")
	wantError(t, errorOf(new(Field).Interpolation([]byte{0}, []byte{1})), ErrInvalid, "not initialized")
}
