#include "textflag.h"

// The fill kernels go down the row, so that a cell reads only cells that the item has
// not changed yet. Registers:
//   DI row   SI row moved down by the weight   CX cell   DX lowest cell that matters
//   R8 cells   R9 values   R10 weights   R11 items left   R12 floor   R13 bits   Y0 value

#define START_ITEM(size) \
	MOVQ    (R10), DX        \
	ADDQ    DX, R12          \
	MOVQ    DX, AX           \
	NEGQ    AX               \
	LEAQ    (DI)(AX*size), SI \
	CMPQ    R12, DX          \
	CMOVQGT R12, DX          \
	MOVQ    R8, CX

#define NEXT_ITEM \
	MOVQ R8, AX  \
	SHRQ $3, AX  \
	ADDQ AX, R13 \
	ADDQ $8, R9  \
	ADDQ $8, R10 \
	DECQ R11

#define EIGHT_CELLS(offset, byte) \
	VPADDD    offset(SI)(CX*4), Y0, Y1 \
	VMOVDQU   offset(DI)(CX*4), Y2     \
	VPCMPGTD  Y2, Y1, Y3               \
	VPMAXSD   Y2, Y1, Y1               \
	VMOVDQU   Y1, offset(DI)(CX*4)     \
	VMOVMSKPS Y3, AX                   \
	MOVB      AX, byte(R13)(BX*1)

// func fill32AVX2(row *int32, cells int, values, weights *int64, count int, floor int64, taken *uint8)
TEXT ·fill32AVX2(SB), NOSPLIT, $0-56
	MOVQ row+0(FP), DI
	MOVQ cells+8(FP), R8
	MOVQ values+16(FP), R9
	MOVQ weights+24(FP), R10
	MOVQ count+32(FP), R11
	MOVQ floor+40(FP), R12
	MOVQ taken+48(FP), R13

item:
	VPBROADCASTD (R9), Y0
	START_ITEM(4)

cells:
	SUBQ $32, CX
	MOVQ CX, BX
	SHRQ $3, BX
	EIGHT_CELLS(96, 3)
	EIGHT_CELLS(64, 2)
	EIGHT_CELLS(32, 1)
	EIGHT_CELLS(0, 0)
	CMPQ CX, DX
	JGT  cells

	NEXT_ITEM
	JNZ item
	VZEROUPPER
	RET

#define FOUR_CELLS(offset, mask) \
	VPADDQ    offset(SI)(CX*8), Y0, Y1 \
	VMOVDQU   offset(DI)(CX*8), Y2     \
	VPCMPGTQ  Y2, Y1, Y3               \
	VBLENDVPD Y3, Y1, Y2, Y1           \
	VMOVDQU   Y1, offset(DI)(CX*8)     \
	VMOVMSKPD Y3, mask

#define SHIFT_IN_FOUR_CELLS(offset) \
	FOUR_CELLS(offset, BX) \
	SHLL $4, AX            \
	ORL  BX, AX

// func fill64AVX2(row *int64, cells int, values, weights *int64, count int, floor int64, taken *uint8)
TEXT ·fill64AVX2(SB), NOSPLIT, $0-56
	MOVQ row+0(FP), DI
	MOVQ cells+8(FP), R8
	MOVQ values+16(FP), R9
	MOVQ weights+24(FP), R10
	MOVQ count+32(FP), R11
	MOVQ floor+40(FP), R12
	MOVQ taken+48(FP), R13

item:
	VPBROADCASTQ (R9), Y0
	START_ITEM(8)

cells:
	SUBQ $16, CX
	FOUR_CELLS(96, AX)
	SHIFT_IN_FOUR_CELLS(64)
	SHIFT_IN_FOUR_CELLS(32)
	SHIFT_IN_FOUR_CELLS(0)
	MOVQ CX, BX
	SHRQ $3, BX
	MOVW AX, (R13)(BX*1)
	CMPQ CX, DX
	JGT  cells

	NEXT_ITEM
	JNZ item
	VZEROUPPER
	RET

#define COPY_EIGHT(offset) \
	VMOVDQU offset(SI)(CX*4), Y1 \
	VMOVDQU Y1, offset(DI)(CX*4)

#define EXTEND_EIGHT(offset) \
	VPADDD  offset(BX)(CX*4), Y0, Y1 \
	VPMAXSD offset(SI)(CX*4), Y1, Y1 \
	VMOVDQU Y1, offset(DI)(CX*4)

// func extendAVX2(next, row *int32, length, weight int, value int32)
TEXT ·extendAVX2(SB), NOSPLIT, $0-36
	MOVQ         next+0(FP), DI
	MOVQ         row+8(FP), SI
	MOVQ         length+16(FP), R8
	MOVQ         weight+24(FP), DX
	MOVL         value+32(FP), AX
	VMOVD        AX, X0
	VPBROADCASTD X0, Y0
	MOVQ         DX, AX
	NEGQ         AX
	LEAQ         (SI)(AX*4), BX
	XORQ         CX, CX

	// The padding, and the blocks that lie wholly below the weight.
copy:
	COPY_EIGHT(0)
	COPY_EIGHT(32)
	COPY_EIGHT(64)
	COPY_EIGHT(96)
	ADDQ $32, CX
	CMPQ CX, DX
	JLE  copy

cells:
	EXTEND_EIGHT(0)
	EXTEND_EIGHT(32)
	EXTEND_EIGHT(64)
	EXTEND_EIGHT(96)
	ADDQ $32, CX
	CMPQ CX, R8
	JLT  cells
	VZEROUPPER
	RET

DATA reversed<>+0(SB)/8, $0x0001020304050607
GLOBL reversed<>(SB), RODATA|NOPTR, $8

#define JOIN_EIGHT(up, down, best) \
	VPERMD  down(SI), Y0, Y1 \
	VPADDD  up(DI), Y1, Y1   \
	VPMAXSD Y1, best, best

// Cells of left above the capacity meet the padding of right, so they never win.
// func joinAVX2(left, right *int32, capacity int) int32
TEXT ·joinAVX2(SB), NOSPLIT, $0-28
	MOVQ      left+0(FP), DI
	MOVQ      right+8(FP), SI
	MOVQ      capacity+16(FP), CX
	LEAQ      -28(SI)(CX*4), SI
	VPMOVZXBD reversed<>(SB), Y0
	VPXOR     Y2, Y2, Y2
	VPXOR     Y3, Y3, Y3

cells:
	JOIN_EIGHT(0, 0, Y2)
	JOIN_EIGHT(32, -32, Y3)
	JOIN_EIGHT(64, -64, Y2)
	JOIN_EIGHT(96, -96, Y3)
	ADDQ $128, DI
	SUBQ $128, SI
	SUBQ $32, CX
	JGE  cells

	VPMAXSD      Y3, Y2, Y2
	VEXTRACTI128 $1, Y2, X3
	VPMAXSD      X3, X2, X2
	VPSHUFD      $0x4e, X2, X3
	VPMAXSD      X3, X2, X2
	VPSHUFD      $0xb1, X2, X3
	VPMAXSD      X3, X2, X2
	VMOVD        X2, AX
	MOVL         AX, ret+24(FP)
	VZEROUPPER
	RET
