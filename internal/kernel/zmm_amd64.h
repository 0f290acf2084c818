// Vectors of 64 bytes, with AVX512F and AVX512BW. Nothing here or in what includes it may need DQ,
// VL or BMI2. VL is needed for any X or Y register from 16 up, or with a mask.

#define VEC 64

#define V0 Z0
#define V1 Z1
#define V2 Z2
#define V3 Z3
#define V4 Z4
#define V5 Z5

#define MOVE   VMOVDQU64
#define MOVE_4 VMOVD

#define CLEAR(v)  VPXORQ v, v, v
#define XOR(a, v) VPXORQ a, v, v
#define RETURN    VZEROUPPER; RET

// FOLD adds the second n bytes of V0 to the first n. FOLD_TO_16 does so until 16 are left.
#define FOLD(n) VPSRLDQ $n, X0, X1; VPXOR X1, X0, X0
#define FOLD_TO_16 \
	VEXTRACTI64X4 $1, Z0, Y1; \
	VPXOR         Y1, Y0, Y0; \
	VEXTRACTI128  $1, Y0, X1; \
	VPXOR         X1, X0, X0

// MASK_FIRST selects the first CX bytes of a vector, or all if there are more. It clobbers AX.
#define MASK_FIRST \
	XORL  AX, AX; \
	CMPQ  CX, $VEC; \
	SETCS AX; \
	SHLQ  CX, AX; \
	DECQ  AX; \
	KMOVQ AX, K1

// The bytes that are not selected are not touched, and cannot fault.
#define LOAD_LAST(from, x, v) VMOVDQU8.Z from, K1, v
#define STORE_LAST(x, v, to)  VMOVDQU8 v, K1, to

// WALK_LAST runs STEP on the CX bytes that are left, fewer than a vector.
#define WALK_LAST(STEP) \
	TESTQ CX, CX; \
	JEQ   walked; \
	MASK_FIRST; \
	STEP(LOAD_LAST, STORE_LAST, 0); \
walked:
