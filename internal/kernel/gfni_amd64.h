// The kernels that use the Galois field instructions, for avx2-gfni and avx512-gfni.

// Both affine instructions add a constant to each byte. Bochs 2.7 returns the complement of the right byte, and the
// constant 0xFF undoes that. The flag -asmflags=all=-D=BOCHS changes nothing else.
#ifdef BOCHS
#define ADD_NOTHING $0xFF
#else
#define ADD_NOTHING $0
#endif

// The affine instructions do not suppress faults in a masked memory operand. So the last bytes of a slice must first
// be loaded into a register, with a masked move, and the operands here are always registers.
#define AFFINE(matrix, in, out) VGF2P8AFFINEQB ADD_NOTHING, matrix, in, out

#define MAP(v) AFFINE(V4, v, v)

TEXT ·mapBytes<>(SB), NOSPLIT, $0-0
	VPBROADCASTQ Linear_matrix(AX), V4
	WALK(MAP_STEP)
	RETURN

TEXT ·mapAddBytes<>(SB), NOSPLIT, $0-0
	VPBROADCASTQ Linear_matrix(AX), V4
	WALK(MAP_ADD_STEP)
	RETURN

// GFNI takes products and inverses only in the field of AES. After LOAD_ISOMORPHISM, MAP takes bytes to that field,
// and the matrix in V5 takes them back.
#define LOAD_ISOMORPHISM \
	VPBROADCASTQ Tables_toAES(AX), V4; \
	VPBROADCASTQ Tables_fromAES(AX), V5

#define INV_STEP(LOAD, STORE, at) \
	LOAD(at(SI), X0, V0); \
	MAP(V0); \
	VGF2P8AFFINEINVQB ADD_NOTHING, V5, V0, V0; \
	STORE(X0, V0, at(DI))

TEXT ·invBytes<>(SB), NOSPLIT, $0-0
	LOAD_ISOMORPHISM
	WALK(INV_STEP)
	RETURN

// AES_PRODUCT leaves the next products in V1, still in the field of AES.
#define AES_PRODUCT(LOAD, at) \
	LOAD(at(SI), X1, V1); \
	LOAD(at(SI)(DX*1), X2, V2); \
	MAP(V1); \
	MAP(V2); \
	VGF2P8MULB V2, V1, V1

#define MUL_PAIRS_STEP(LOAD, STORE, at) \
	AES_PRODUCT(LOAD, at); \
	AFFINE(V5, V1, V0); \
	STORE(X0, V0, at(DI))

TEXT ·mulPairsBytes<>(SB), NOSPLIT, $0-0
	TWO_FACTORS
	LOAD_ISOMORPHISM
	WALK(MUL_PAIRS_STEP)
	RETURN

// The isomorphism is linear, so a dot product sums in the field of AES, and maps back only once, at the end.
#define DOT_STEP(LOAD, STORE, at) AES_PRODUCT(LOAD, at); XOR(V1, V0)

TEXT ·dotBytes<>(SB), NOSPLIT, $0-0
	TWO_FACTORS
	LOAD_ISOMORPHISM
	CLEAR(V0)
	WALK(DOT_STEP)
	AFFINE(V5, V0, V0)
	ADD_BYTES_TO((R8))
	RETURN

// LOAD_MATRIX loads the map of the constant in AX, given the Tables in R8.
#define LOAD_MATRIX(v) VPBROADCASTQ Tables_matrices(R8)(AX*8), v

// An entry on the stack holds the matrix of each row's coefficient.
#define ENTRY_SOURCE  32
#define ENTRY_SIZE    40
#define FILL_ROW(row) MOVQ Tables_matrices(R8)(AX*8), AX; MOVQ AX, (8*row)(R11)

// A tile that has no entries looks each matrix up as it goes, and SI walks the sources' slice headers. The back end
// names the registers MATRIX and TERM.
#define BEGIN_TILE(ROWS) \
	IMUL3Q $24, (Combination_Src+8)(DX), R11; \
	ADDQ   Combination_Src(DX), R11

#define LOAD_IN(LOAD, STORE, at, in, sum)  LOAD(at(AX)(BX*1), _, in)
#define SET_TERM(LOAD, STORE, at, in, sum) AFFINE(MATRIX, in, sum)
#define ADD_TERM(LOAD, STORE, at, in, sum) AFFINE(MATRIX, in, TERM); XOR(TERM, sum)

#define ROW_SET(VECTORS, row, coeff, a, b, c, d) MOVBLZX coeff, AX; LOAD_MATRIX(MATRIX); VECTORS(SET_TERM, a, b, c, d)
#define ROW_ADD(VECTORS, row, coeff, a, b, c, d) MOVBLZX coeff, AX; LOAD_MATRIX(MATRIX); VECTORS(ADD_TERM, a, b, c, d)

// These loops are so fast that they wait for memory. So even the sources that have instructions of their own are
// prefetched, if the tile's field far is set. Sources that are already in a near cache would lose by a prefetch.
#define AHEAD 512

#define ONE_SOURCE(ROWS, VECTORS, PREFETCH, ROW) \
	MOVQ (SI), AX; \
	VECTORS(LOAD_IN, _, _, _, _); \
	PREFETCH; \
	ROWS(ROW, VECTORS); \
	ADDQ $24, SI; \
	INCQ R12

#define FIRST_SOURCE(ROWS, VECTORS, LINES) \
	MOVQ Combination_Src(DX), SI; \
	MOVQ Combination_Coeffs(DX), R12; \
	ONE_SOURCE(ROWS, VECTORS, LINES(IF_FAR), ROW_SET)

// These macros are for vecmat_amd64.h.
#define LOAD_SCALE LOAD_MATRIX(V4)

#define ADD_MAPPED(from, sum) \
	MOVE from, V5; \
	MAP(V5); \
	XOR(V5, sum)

// These macros are for butterfly_amd64.h.
#define LOAD_FACTOR(matrix, unused)         LOAD_MATRIX(matrix)
#define ADD_PRODUCT(matrix, unused, v, sum) AFFINE(matrix, v, V7); XOR(V7, sum)
#define SKIP_IF_1(label)                    /* a product costs less than a branch */
