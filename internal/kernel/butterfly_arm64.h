// The butterflies of a Network, as in butterfly_amd64.h. A step takes two vectors of each part. The doc of Network
// lists what these loops assume.
//
//	R7  the Network
//	R8  the Tables
//	R6  the current Butterfly; R5 counts the butterflies that are left
//	R0 to R3  the parts a to d; R4 is the number of bytes that are left of each part
//	R10 to R13  four other places: slices, the parts themselves, or the parts A to D

#define LOAD_PAIR(p, x, y)  VLD1 (p), [x.B16, y.B16]
#define TAKE_PAIR(p, x, y)  VLD1.P 32(p), [x.B16, y.B16]
#define STORE_PAIR(p, x, y) VST1.P [x.B16, y.B16], 32(p)

// These macros run OP on two, three or four parts, or on the four other places. The vectors are in V0 to V7.
#define ON_2_PARTS(OP) OP(R0, V0, V1); OP(R1, V2, V3)
#define ON_3_PARTS(OP) ON_2_PARTS(OP); OP(R2, V4, V5)
#define ON_PARTS(OP)   ON_3_PARTS(OP); OP(R3, V6, V7)
#define ON_OTHERS(OP)  OP(R10, V0, V1); OP(R11, V2, V3); OP(R12, V4, V5); OP(R13, V6, V7)

// The tables of the factors are in V8 to V13, and the tables of the scales are in V16 to V23.
#define FIND_TABLES(field, low, high) MOVBU field(R6), R9; LOAD_TABLES(R9, low, high)

#define LOOK_UP_BOTH(low, high, v) \
	VAND  MASK, v.B16, V26.B16; \
	VUSHR $4, v.B16, V27.B16; \
	VTBL  V26.B16, [low.B16], V26.B16; \
	VTBL  V27.B16, [high.B16], V27.B16

#define ADD_PRODUCT(low, high, v, sum) LOOK_UP_BOTH(low, high, v); ADD_BOTH(V26.B16, V27.B16, sum.B16)
#define SCALE(low, high, v)            LOOK_UP_BOTH(low, high, v); VEOR V26.B16, V27.B16, v.B16

#define BY_U(v, sum) ADD_PRODUCT(V8, V9, v, sum)
#define BY_V(v, sum) ADD_PRODUCT(V10, V11, v, sum)
#define BY_W(v, sum) ADD_PRODUCT(V12, V13, v, sum)
#define BY_0(v, sum)

#define UP(low, high, BY)   ADD_TO(low, high); BY(high, low)
#define DOWN(low, high, BY) BY(high, low); ADD_TO(low, high)
#define TURN(low, high, BY) ADD_TO(low, high); DOWN(low, high, BY)

// AB runs STEP on the parts a and b, and CD runs it on c and d. ACROSS runs STEP on a and c, and on b and d.
#define AB(STEP, BY)     STEP(V0, V2, BY); STEP(V1, V3, BY)
#define CD(STEP, BY)     STEP(V4, V6, BY); STEP(V5, V7, BY)
#define ACROSS(STEP, BY) STEP(V0, V4, BY); STEP(V1, V5, BY); STEP(V2, V6, BY); STEP(V3, V7, BY)

#define UP_4(U, W)          AB(UP, U); CD(UP, BY_V); ACROSS(UP, W)
#define DOWN_4(U, W)        ACROSS(DOWN, W); AB(DOWN, U); CD(DOWN, BY_V)
#define TWO_PARTS(STEP, BY) ON_2_PARTS(LOAD_PAIR); AB(STEP, BY); ON_2_PARTS(STORE_PAIR)

#define SCALE_PARTS \
	SCALE(V16, V17, V0); SCALE(V16, V17, V1); SCALE(V18, V19, V2); SCALE(V18, V19, V3); \
	SCALE(V20, V21, V4); SCALE(V20, V21, V5); SCALE(V22, V23, V6); SCALE(V22, V23, V7)

#define DERIVE \
	ON_3_PARTS(LOAD_PAIR); \
	TAKE_PAIR(R11, V6, V7); BY_U(V6, V0); BY_U(V7, V1); \
	TAKE_PAIR(R12, V6, V7); BY_V(V6, V0); BY_V(V7, V1); \
	TAKE_PAIR(R13, V6, V7); BY_V(V6, V2); BY_V(V7, V3); BY_U(V6, V4); BY_U(V7, V5); \
	ON_3_PARTS(STORE_PAIR)

// EACH_PAIR runs code along the parts, and goes on to the next butterfly.
#define EACH_PAIR(label, code) \
label: \
	code; \
	SUBS $32, R4; \
	BNE  label; \
	B    next

// FIND_PARTS puts the addresses of four parts in a to d. The given field of the Butterfly holds their first row.
#define FIND_PARTS(field, a, b, c, d) \
	MOVHU field(R6), a; \
	MADD  R14, R15, a, a; \
	ADD   R4, a, b; \
	ADD   R4, b, c; \
	ADD   R4, c, d

// FIND_SLICE sets the register other to the address of part k's slice, or to the address in none if the part has
// no slice. The list of slices is at R19, and its length is in R20.
#define FIND_SLICE(k, none, other) \
	MOVD  none, other; \
	MOVBU (Butterfly_Slices+k)(R6), R9; \
	CMP   R20, R9; \
	BGE   5(PC); \
	ADD   R9<<1, R9, R9; \
	MOVD  (R19)(R9<<3), other; \
	MOVD  Network_From(R7), R9; \
	ADD   R9, other

#define FIND_SLICES(list, a, b, c, d, scaled) \
	LDP   list(R7), (R19, R20); \
	FIND_SLICE(0, a, R10); FIND_SLICE(1, b, R11); FIND_SLICE(2, c, R12); FIND_SLICE(3, d, R13); \
	FIND_TABLES(Butterfly_Scales, V16, V17); FIND_TABLES((Butterfly_Scales+1), V18, V19); \
	FIND_TABLES((Butterfly_Scales+2), V20, V21); FIND_TABLES((Butterfly_Scales+3), V22, V23); \
	MOVWU Butterfly_Scales(R6), R9; \
	CMPW  $0x01010101, R9; \
	BNE   scaled

#define IF_KIND(kind, label) CMP $kind, R19; BEQ label

// NETWORK is the body of networkNEON. It keeps the width in R14, the scratch buffer in R15, and the factor w in R21.
#define NETWORK \
	MOVD n+0(FP), R7; \
	MOVD t+8(FP), R8; \
	LDP  Network_Butterflies(R7), (R6, R5); \
	MOVD Network_Width(R7), R14; \
	MOVD Network_Scratch(R7), R15; \
	MOVD $·zeroRow(SB), R22; \
butterfly: \
	MOVBU Butterfly_PartRows(R6), R4; \
	MUL   R14, R4; \
	FIND_PARTS(Butterfly_Row, R0, R1, R2, R3); \
	FIND_TABLES(Butterfly_Factors, V8, V9); \
	FIND_TABLES((Butterfly_Factors+1), V10, V11); \
	FIND_TABLES((Butterfly_Factors+2), V12, V13); \
	MOVBU (Butterfly_Factors+2)(R6), R21; \
	MOVBU Butterfly_Kind(R6), R19; \
	IF_KIND(const_Gather, gather); \
	IF_KIND(const_Scatter, scatter); \
	IF_KIND(const_Derive, derive); \
	IF_KIND(const_Up4, up4); \
	IF_KIND(const_Down4, down4); \
	IF_KIND(const_Up2, up2); \
	IF_KIND(const_Down2, down2); \
	IF_KIND(const_Turn2, turn2); \
	VMOVI $0, V0.B16; \
	VMOVI $0, V1.B16; \
	EACH_PAIR(clear, STORE_PAIR(R0, V0, V1)); \
gather: \
	FIND_SLICES(Network_Src, R22, R22, R22, R22, gatherScaled); \
	EACH_PAIR(gatherPlain, ON_OTHERS(TAKE_PAIR); UP_4(BY_U, BY_W); ON_PARTS(STORE_PAIR)); \
	EACH_PAIR(gatherScaled, ON_OTHERS(TAKE_PAIR); SCALE_PARTS; UP_4(BY_U, BY_W); ON_PARTS(STORE_PAIR)); \
scatter: \
	FIND_SLICES(Network_Dst, R0, R1, R2, R3, scatterScaled); \
	EACH_PAIR(scatterPlain, ON_PARTS(TAKE_PAIR); DOWN_4(BY_U, BY_W); ON_OTHERS(STORE_PAIR)); \
	EACH_PAIR(scatterScaled, ON_PARTS(TAKE_PAIR); DOWN_4(BY_U, BY_W); SCALE_PARTS; ON_OTHERS(STORE_PAIR)); \
up4: \
	CBZ R21, up4At0; \
	EACH_PAIR(up4Whole, ON_PARTS(LOAD_PAIR); UP_4(BY_U, BY_W); ON_PARTS(STORE_PAIR)); \
	EACH_PAIR(up4At0, ON_PARTS(LOAD_PAIR); UP_4(BY_0, BY_0); ON_PARTS(STORE_PAIR)); \
down4: \
	CBZ R21, down4At0; \
	EACH_PAIR(down4Whole, ON_PARTS(LOAD_PAIR); DOWN_4(BY_U, BY_W); ON_PARTS(STORE_PAIR)); \
	EACH_PAIR(down4At0, ON_PARTS(LOAD_PAIR); DOWN_4(BY_0, BY_0); ON_PARTS(STORE_PAIR)); \
	EACH_PAIR(up2, TWO_PARTS(UP, BY_W)); \
	EACH_PAIR(down2, TWO_PARTS(DOWN, BY_W)); \
	EACH_PAIR(turn2, TWO_PARTS(TURN, BY_W)); \
derive: \
	FIND_PARTS(Butterfly_Other, R10, R11, R12, R13); \
	EACH_PAIR(deriveLoop, DERIVE); \
next: \
	ADD  $Butterfly__size, R6; \
	SUBS $1, R5; \
	BNE  butterfly; \
	RET
