package manual

import (
	"fmt"

	"github.com/gf256/gf256"
)

func Example_field() {
	a, err := gf256.NewElement(0, 1, 0, 1, 0, 0, 1, 1) // the bits of 0x53, highest degree first
	p := a.Poly()
	fmt.Println(p, err)                 // x^6 + x^4 + x + 1 <nil>
	fmt.Println(p.Mul(p))               // x^12 + x^8 + x^2 + 1
	fmt.Println(gf256.Reduce(p.Mul(p))) // x^7 + x^5 + x^4 + x^2 + 1
	_, inv, _ := gf256.ExtendedGCD(p, gf256.PolyFromUint64(gf256.Modulus))
	fmt.Println(inv, "gives", gf256.Reduce(p.Mul(inv))) // x^7 + x^6 + x^3 + x gives 1
	// Output:
	// x^6 + x^4 + x + 1 <nil>
	// x^12 + x^8 + x^2 + 1
	// x^7 + x^5 + x^4 + x^2 + 1
	// x^7 + x^6 + x^3 + x gives 1
}

func Example_word() {
	rs, _ := gf256.NewReedSolomon(gf256.QRParams(10)) // 10 parity bytes repair 5 wrong ones
	word, _ := rs.Encode(nil, []byte("hello, world"))
	word[0], word[7] = 'J', 'W'
	fmt.Println(rs.Correct(word, nil)) // [0 7] <nil>
	// Output:
	// [0 7] <nil>
}

func Example_shards() {
	ec, _ := gf256.NewErasureCode(4, 2, gf256.BackblazeShards) // any 4 of the 6 will do
	shards, _ := ec.Split([]byte("hello, world"))
	shards[0], shards[5] = nil, nil
	err := ec.Reconstruct(shards)          // trusts the other four
	fmt.Printf("%q %v\n", shards[:4], err) // ["hel" "lo," " wo" "rld"] <nil>
	// Output:
	// ["hel" "lo," " wo" "rld"] <nil>
}
