// The registers of a tile, where there are 16. The more rows it has, the fewer vectors a step takes
// of each: 4, 4, 3 and 2. So the later rows take over sums that the earlier ones then leave unused.

#define SUM_0A V0
#define SUM_0B V1
#define SUM_0C V2
#define SUM_0D V3
#define SUM_1A V4
#define SUM_1B V5
#define SUM_1C V6
#define SUM_1D V7
#define SUM_2A V8
#define SUM_2B V3
#define SUM_2C V7
#define SUM_3A V2
#define SUM_3B V6

#define IN_A V9
#define IN_B V10
#define IN_C V11
#define IN_D V12
