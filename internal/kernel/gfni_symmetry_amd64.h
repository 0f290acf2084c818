// The tiles that use a Symmetry, for the GFNI back ends. Read symmetry_amd64.h first. The matrices of a submatrix stay
// in the registers B0 to B3, and the addresses of its sources w, x, y and z stay in R9, R10, R12 and AX. A pair has
// only the sources x and y, in R9 and R10.
//
// The back end names B0 to B3, and supplies XOR_BOTH and ADD_TWO, which add two terms to a sum.

// These macros multiply the vectors x and y by the matrices m and n.
#define ADD_ONE(m, x, sum)       AFFINE(m, x, TERM); XOR(TERM, sum)
#define SET_TWO(m, x, n, y, sum) AFFINE(m, x, sum); ADD_ONE(n, y, sum)

// The next three macros take one vector of each source to the sums. They use ONE and TWO for the first terms of a sum,
// so that the first submatrix can set the sums and need not clear them.
#define FEED_PAIR(LOAD, at, ONE, TWO, s0, s1, s2, s3) \
	LOAD(at(R9)(BX*1), _, IN_A); \
	LOAD(at(R10)(BX*1), _, IN_B); \
	XOR(IN_B, IN_A);            /* x+y */ \
	ONE(B0, IN_A, s0); \
	TWO(B0, IN_B, B1, IN_A, s1)

#define FEED_2(LOAD, at, ONE, TWO, s0, s1, s2, s3) \
	FEED_PAIR(LOAD, at, ONE, TWO, s0, s1, _, _); \
	ONE(B2, IN_A, s2); \
	TWO(B2, IN_B, B3, IN_A, s3)

#define FEED_4(LOAD, at, ONE, TWO, s0, s1, s2, s3) \
	LOAD(at(AX)(BX*1), _, IN_A); \
	LOAD(at(R10)(BX*1), _, IN_B); \
	XOR(IN_A, IN_B);            /* x+z */ \
	TWO(B0, IN_A, B2, IN_B, s3); \
	LOAD(at(R12)(BX*1), _, IN_C); \
	XOR(IN_C, IN_A);            /* y+z */ \
	LOAD(at(R9)(BX*1), _, TERM); \
	XOR_BOTH(IN_B, TERM, IN_C); /* w+x+y+z */ \
	ONE(B0, IN_C, s0); \
	TWO(B0, IN_B, B1, IN_C, s1); \
	TWO(B0, IN_A, B2, IN_C, s2); \
	ADD_TWO(B1, IN_A, B3, IN_C, s3)

// The next three macros load the addresses and the matrices of a submatrix.
#define FIND(k, PREFETCH) MOVQ (k*ENTRY_SIZE+ENTRY_SOURCE)(SI), AX; PREFETCH

#define FIND_PAIR(PREFETCH) \
	FIND(0, PREFETCH); MOVQ AX, R9; VPBROADCASTQ (SI), B0; \
	FIND(1, PREFETCH); MOVQ AX, R10; VPBROADCASTQ 8(SI), B1

#define FIND_2(PREFETCH) FIND_PAIR(PREFETCH); VPBROADCASTQ 16(SI), B2; VPBROADCASTQ 24(SI), B3
#define FIND_4(PREFETCH) FIND_2(PREFETCH); FIND(2, PREFETCH); MOVQ AX, R12; FIND(3, PREFETCH)

// VECTOR_A runs a FEED macro on the first vector of a step, and so on.
#define VECTOR_A(FEED, LOAD, ONE, TWO) FEED(LOAD, 0, ONE, TWO, SUM_0A, SUM_1A, SUM_2A, SUM_3A)
#define VECTOR_B(FEED, LOAD, ONE, TWO) FEED(LOAD, VEC, ONE, TWO, SUM_0B, SUM_1B, SUM_2B, SUM_3B)
#define VECTOR_C(FEED, LOAD, ONE, TWO) FEED(LOAD, (2*VEC), ONE, TWO, SUM_0C, SUM_1C, SUM_2C, SUM_3C)
#define VECTOR_D(FEED, LOAD, ONE, TWO) FEED(LOAD, (3*VEC), ONE, TWO, SUM_0D, SUM_1D, SUM_2D, SUM_3D)

#define SUBMATRIX(side, FINDING, F, VECTORS, LOAD, ONE, TWO) \
	FINDING; \
	VECTORS(RUN, VECTOR_A(F, LOAD, ONE, TWO), VECTOR_B(F, LOAD, ONE, TWO), VECTOR_C(F, LOAD, ONE, TWO), VECTOR_D(F, LOAD, ONE, TWO)); \
	NEXT_SUBMATRIX(side)

#define FOLD_A(FOLD_SUMS) FOLD_SUMS(SUM_0A, SUM_1A, SUM_2A, SUM_3A)
#define FOLD_B(FOLD_SUMS) FOLD_SUMS(SUM_0B, SUM_1B, SUM_2B, SUM_3B)
#define FOLD_C(FOLD_SUMS) FOLD_SUMS(SUM_0C, SUM_1C, SUM_2C, SUM_3C)
#define FOLD_D(FOLD_SUMS) FOLD_SUMS(SUM_0D, SUM_1D, SUM_2D, SUM_3D)

// The first six submatrices have instructions of their own, for the hardware prefetcher (see tile_amd64.h).
#define SUM_SUBMATRICES(side, FINDING, FEED, FOLD_SUMS, VECTORS, REPEAT, LOAD) \
	MOVQ R8, SI; \
	SUBMATRIX(side, FINDING, FEED, VECTORS, LOAD, AFFINE, SET_TWO); \
	REPEAT(JEQ summed; SUBMATRIX(side, FINDING, FEED, VECTORS, LOAD, ADD_ONE, ADD_TWO)); \
	JEQ summed; \
nextSubmatrix: \
	SUBMATRIX(side, FINDING, FEED, VECTORS, LOAD, ADD_ONE, ADD_TWO); \
	JNE nextSubmatrix; \
summed: \
	VECTORS(RUN, FOLD_A(FOLD_SUMS), FOLD_B(FOLD_SUMS), FOLD_C(FOLD_SUMS), FOLD_D(FOLD_SUMS))

// These three macros take the place of SUM_SOURCES.
#define SUM_PAIR(ROWS, VECTORS, LINES, REPEAT, LOAD) SUM_SUBMATRICES(2, FIND_PAIR(LINES(IF_FAR)), FEED_PAIR, FOLD_PAIR, VECTORS, REPEAT, LOAD)
#define SUM_2(ROWS, VECTORS, LINES, REPEAT, LOAD)    SUM_SUBMATRICES(2, FIND_2(LINES(IF_FAR)), FEED_2, FOLD_2, VECTORS, REPEAT, LOAD)
#define SUM_4(ROWS, VECTORS, LINES, REPEAT, LOAD)    SUM_SUBMATRICES(4, FIND_4(LINES(IF_FAR)), FEED_4, FOLD_4, VECTORS, REPEAT, LOAD)
