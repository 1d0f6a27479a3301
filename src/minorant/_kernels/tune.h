#include <stdio.h>
#include <stdlib.h>
static double tune_values[64] = {
 [0]=1e-5,[1]=1,[2]=1e-2,[3]=0.2,[4]=1,[5]=2,[6]=5,[7]=1,[8]=0,[9]=3,[10]=1e-6,[11]=0.9,[12]=0.95,[13]=1.5,[14]=0.1,[15]=0.1,[16]=1,[17]=0.01,[18]=0.1,
 [20]=1,[21]=1,[22]=0,[23]=0.99,[24]=0,[25]=1.5,[26]=1e-3,[27]=1e-5,[28]=0,[29]=1,[30]=1e3,[31]=2,[32]=20,[33]=8,[34]=0.01,[35]=0.1,[36]=0.05,[37]=0,[40]=1,[41]=0.1,[42]=0.5,[43]=1e-8,[44]=4,[45]=2,[46]=1e-3,[47]=2,[48]=1,[49]=10,[51]=1,[52]=100,[55]=1e-12,[56]=1e30,[57]=25};
static int tune_ready;
static void tune_init(void){char b[8];for(int i=0;i<64;i++){sprintf(b,"T%d",i);char*e=getenv(b);if(e)tune_values[i]=atof(e);}tune_ready=1;}
static inline double T(int i){if(!tune_ready)tune_init();return tune_values[i];}
