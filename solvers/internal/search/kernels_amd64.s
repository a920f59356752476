#include "textflag.h"

// BLEND leaves out × stay + in × shifted in stay. Y14 holds out, and Y15 in.
#define BLEND(stay, shifted) \
	VMULPD Y14, stay, stay;       \
	VMULPD Y15, shifted, shifted; \
	VADDPD shifted, stay, stay

// SUM adds the eight lanes of low and high, in the order of sumLanes, into result.
#define SUM(low, high, result) \
	VADDPD       high, low, low; \
	VEXTRACTF128 $1, low, X0;    \
	VADDPD       X0, result, result; \
	VHADDPD      result, result, result

// func blendAVX(next, stay, shifted *float64, cells int, out, in float64)
TEXT ·blendAVX(SB), NOSPLIT, $0-48
	MOVQ         next+0(FP), DI
	MOVQ         stay+8(FP), SI
	MOVQ         shifted+16(FP), DX
	MOVQ         cells+24(FP), CX
	VBROADCASTSD out+32(FP), Y14
	VBROADCASTSD in+40(FP), Y15
	XORQ         AX, AX

loop:
	VMOVUPD (SI)(AX*8), Y0
	VMOVUPD 32(SI)(AX*8), Y1
	VMOVUPD (DX)(AX*8), Y2
	VMOVUPD 32(DX)(AX*8), Y3
	BLEND(Y0, Y2)
	BLEND(Y1, Y3)
	VMOVUPD Y0, (DI)(AX*8)
	VMOVUPD Y1, 32(DI)(AX*8)
	ADDQ    $8, AX
	CMPQ    AX, CX
	JLT     loop
	VZEROUPPER
	RET

// func blendAndWeighAVX(row, shifted, worth *float64, cells int, out, in float64) (without, with float64)
TEXT ·blendAndWeighAVX(SB), NOSPLIT, $0-64
	MOVQ         row+0(FP), DI
	MOVQ         shifted+8(FP), DX
	MOVQ         worth+16(FP), SI
	MOVQ         cells+24(FP), CX
	VBROADCASTSD out+32(FP), Y14
	VBROADCASTSD in+40(FP), Y15
	VXORPD       Y10, Y10, Y10 // without, lanes 0 to 3
	VXORPD       Y11, Y11, Y11 // without, lanes 4 to 7
	VXORPD       Y12, Y12, Y12 // with
	VXORPD       Y13, Y13, Y13
	XORQ         AX, AX

loop:
	VMOVUPD (DI)(AX*8), Y0
	VMOVUPD 32(DI)(AX*8), Y1
	VMOVUPD (DX)(AX*8), Y2
	VMOVUPD 32(DX)(AX*8), Y3
	VMOVUPD (SI)(AX*8), Y4
	VMOVUPD 32(SI)(AX*8), Y5
	VMULPD  Y4, Y0, Y6
	VMULPD  Y5, Y1, Y7
	VMULPD  Y4, Y2, Y8
	VMULPD  Y5, Y3, Y9
	VADDPD  Y6, Y10, Y10
	VADDPD  Y7, Y11, Y11
	VADDPD  Y8, Y12, Y12
	VADDPD  Y9, Y13, Y13
	BLEND(Y0, Y2)
	BLEND(Y1, Y3)
	VMOVUPD Y0, (DI)(AX*8)
	VMOVUPD Y1, 32(DI)(AX*8)
	ADDQ    $8, AX
	CMPQ    AX, CX
	JLT     loop

	SUM(Y10, Y11, X10)
	SUM(Y12, Y13, X12)
	VMOVSD X10, without+48(FP)
	VMOVSD X12, with+56(FP)
	VZEROUPPER
	RET
