#include "traces/cortex_m/cycles.h"

#include <stddef.h>

/* Where an encoding has its address. */
typedef enum form {
    NO_ACCESS,
    IF_THEN,
    LITERAL,
    LOW_INDEXED,
    LOW_WORD,
    LOW_HALF,
    LOW_BYTE,
    STACK_SLOT,
    STACK_LIST,
    LOW_LIST,
    WIDE_OFFSET12,
    WIDE_OFFSET8,
    WIDE_INDEXED,
    WIDE_LIST,
    WIDE_WORDS, /* an offset in words: doubles, exclusives and the FPU's */
    FLOAT_LIST,
} form;

typedef struct encoding {
    uint32_t mask, bits;
    uint8_t fast, slow; /* a list adds one for each register */
    uint16_t traits;
    form form;
} encoding;

enum {
    LOADS = GEMU_THUMB_LOADS,
    STORES = GEMU_THUMB_STORES,
    RETURNS = GEMU_THUMB_RETURNS,
    FLOATS = GEMU_THUMB_FLOATS,
};

/* The first row that fits holds. */
static const encoding narrow[] = {
    {0xC000, 0x0000, 1, 1, 0, NO_ACCESS}, /* shifts, sums and moves */
    {0xF800, 0x6800, 2, 2, LOADS, LOW_WORD},
    {0xF800, 0x6000, 1, 2, STORES, LOW_WORD},
    {0xF800, 0x4800, 2, 3, LOADS, LITERAL}, /* may contend with the fetch */
    {0xF800, 0x7800, 2, 2, LOADS, LOW_BYTE},
    {0xF800, 0x7000, 1, 2, STORES, LOW_BYTE},
    {0xF800, 0x8800, 2, 2, LOADS, LOW_HALF},
    {0xF800, 0x8000, 1, 2, STORES, LOW_HALF},
    {0xF800, 0x9800, 2, 2, LOADS, STACK_SLOT},
    {0xF800, 0x9000, 1, 2, STORES, STACK_SLOT},
    {0xF800, 0x5800, 2, 2, LOADS, LOW_INDEXED},
    {0xFE00, 0x5600, 2, 2, LOADS, LOW_INDEXED},
    {0xF800, 0x5000, 1, 2, STORES, LOW_INDEXED},
    {0xFE00, 0xB400, 1, 1, STORES, STACK_LIST},
    {0xFF00, 0xBD00, 1, 1, LOADS | RETURNS, STACK_LIST},
    {0xFF00, 0xBC00, 1, 1, LOADS, STACK_LIST},
    {0xF800, 0xC800, 1, 1, LOADS, LOW_LIST},
    {0xF800, 0xC000, 1, 1, STORES, LOW_LIST},
    {0xFFFF, 0x46BD, 1, 1, 0, NO_ACCESS}, /* MOV SP, R7: the frame pointer */
    {0xFF87, 0x4685, 1, 1, GEMU_THUMB_SETS_SP, NO_ACCESS},
    {0xFFFF, 0x4770, 1, 1, RETURNS, NO_ACCESS},          /* BX LR */
    {0xFF80, 0x4780, 1, 1, GEMU_THUMB_CALLS, NO_ACCESS}, /* BLX */
    {0xFFE0, 0xB660, 1, 2, GEMU_THUMB_MASKS, NO_ACCESS}, /* CPS */
    {0xFFFF, 0xBF10, 1, 1, GEMU_THUMB_YIELD, NO_ACCESS},
    {0xFFFF, 0xBF20, 1, 1, GEMU_THUMB_WFE, NO_ACCESS},
    {0xFFFF, 0xBF30, 1, 1, GEMU_THUMB_WFI, NO_ACCESS},
    {0xFFFF, 0xBF40, 1, 1, GEMU_THUMB_SEV, NO_ACCESS},
    {0xFF0F, 0xBF00, 1, 1, 0, NO_ACCESS}, /* NOP */
    {0xFF00, 0xBF00, 0, 1, 0, IF_THEN},   /* may be folded */
    {0, 0, 1, 1, 0, NO_ACCESS},
};

static const encoding wide[] = {
    {0xF800D000, 0xF000D000, 1, 1, GEMU_THUMB_CALLS, NO_ACCESS}, /* BL */
    {0xFF7FF000, 0xF85FD000, 2, 3, LOADS | GEMU_THUMB_SETS_SP, LITERAL},
    {0xFE1F0000, 0xF81F0000, 2, 3, LOADS, LITERAL},
    {0xFFFFFFFF, 0xF85DFB04, 2, 2, LOADS | RETURNS, WIDE_OFFSET8}, /* POP {PC} */
    {0xFE900000, 0xF8900000, 2, 2, LOADS, WIDE_OFFSET12},
    {0xFE900000, 0xF8800000, 1, 2, STORES, WIDE_OFFSET12},
    {0xFE900800, 0xF8100800, 2, 2, LOADS, WIDE_OFFSET8},
    {0xFE900800, 0xF8000800, 1, 2, STORES, WIDE_OFFSET8},
    {0xFE900800, 0xF8100000, 2, 2, LOADS, WIDE_INDEXED},
    {0xFE900800, 0xF8000000, 1, 2, STORES, WIDE_INDEXED},
    {0xFFFF8000, 0xE8BD8000, 1, 1, LOADS | RETURNS, WIDE_LIST},
    {0xFE500000, 0xE8100000, 1, 1, LOADS, WIDE_LIST},
    {0xFE500000, 0xE8000000, 1, 1, STORES, WIDE_LIST},
    {0xFFF0FFE0, 0xE8D0F000, 2, 3, LOADS, LITERAL},    /* TBB, TBH */
    {0xFF700000, 0xE8500000, 2, 2, LOADS, WIDE_WORDS}, /* LDREX */
    {0xFF700000, 0xE8400000, 2, 2, STORES, WIDE_WORDS},
    {0xFE500000, 0xE8500000, 3, 3, LOADS, WIDE_WORDS}, /* LDRD */
    {0xFE500000, 0xE8400000, 3, 3, STORES, WIDE_WORDS},
    {0xFFD000F0, 0xFB9000F0, 2, 12, 0, NO_ACCESS}, /* SDIV, UDIV */
    {0xFFC00000, 0xFB800000, 1, 5, 0, NO_ACCESS},  /* long products: the M4's, and the M3's most */
    {0xFFC00000, 0xFBC00000, 1, 7, 0, NO_ACCESS},
    {0xFFF0F0F0, 0xFB00F000, 1, 1, 0, NO_ACCESS},                  /* MUL */
    {0xFFF00000, 0xFB000000, 1, 2, 0, NO_ACCESS},                  /* MLA, MLS */
    {0xFFE0D0FF, 0xF3808008, 1, 2, GEMU_THUMB_SETS_SP, NO_ACCESS}, /* MSR MSP */
    {0xFFE0D000, 0xF3808000, 1, 2, GEMU_THUMB_MASKS, NO_ACCESS},   /* MSR */
    {0xFFE0D000, 0xF3E08000, 1, 2, 0, NO_ACCESS},                  /* MRS */
    {0xFFFFFF00, 0xF3BF8F00, 1, 4, 0, NO_ACCESS},                  /* barriers */
    {0xFFFFFFFF, 0xF3AF8001, 1, 1, GEMU_THUMB_YIELD, NO_ACCESS},
    {0xFFFFFFFF, 0xF3AF8002, 1, 1, GEMU_THUMB_WFE, NO_ACCESS},
    {0xFFFFFFFF, 0xF3AF8003, 1, 1, GEMU_THUMB_WFI, NO_ACCESS},
    {0xFFFFFFFF, 0xF3AF8004, 1, 1, GEMU_THUMB_SEV, NO_ACCESS},
    {0xFFE00E00, 0xEC400A00, 2, 2, FLOATS, NO_ACCESS},           /* VMOV of two registers */
    {0xFF300E00, 0xED100A00, 2, 3, FLOATS | LOADS, WIDE_WORDS},  /* VLDR */
    {0xFF300E00, 0xED000A00, 1, 3, FLOATS | STORES, WIDE_WORDS}, /* VSTR */
    {0xFE100E00, 0xEC100A00, 1, 1, FLOATS | LOADS, FLOAT_LIST},
    {0xFE100E00, 0xEC000A00, 1, 1, FLOATS | STORES, FLOAT_LIST},
    /* A result that is used at once adds a cycle. Integer instructions may run during these two. */
    {0xFFB00E50, 0xEE800A00, 1, 15, FLOATS, NO_ACCESS}, /* VDIV */
    {0xFFBF0ED0, 0xEEB10AC0, 1, 15, FLOATS, NO_ACCESS}, /* VSQRT */
    {0xFFA00E10, 0xEE000A00, 3, 4, FLOATS, NO_ACCESS},  /* VMLA and its like */
    {0xFFB00E10, 0xEE900A00, 3, 4, FLOATS, NO_ACCESS},  /* fused */
    {0xFFB00E10, 0xEEA00A00, 3, 4, FLOATS, NO_ACCESS},
    {0xFF000E00, 0xEE000A00, 1, 2, FLOATS, NO_ACCESS},
    {0, 0, 1, 1, 0, NO_ACCESS},
};

static unsigned registers_listed(form shape, uint32_t opcode)
{
    switch (shape) {
    case STACK_LIST:
        return (unsigned)__builtin_popcount(opcode & 0x1FF);
    case LOW_LIST:
        return (unsigned)__builtin_popcount(opcode & 0xFF);
    case WIDE_LIST:
        return (unsigned)__builtin_popcount(opcode & 0xFFFF);
    case FLOAT_LIST:
        return opcode & 0xFF;
    default:
        return 0;
    }
}

static void find_narrow_operands(gemu_thumb_instruction *found, form shape, uint32_t opcode)
{
    const uint8_t third = opcode >> 6 & 0x1F;
    found->data = opcode & 7;
    found->base = opcode >> 3 & 7;
    if (shape == LOW_INDEXED) {
        found->index = third & 7;
    } else if (shape == STACK_SLOT || shape == STACK_LIST) {
        found->base = GEMU_THUMB_SP;
    } else if (shape == LOW_LIST) {
        found->base = opcode >> 8 & 7;
    } else {
        found->offset = third << (LOW_BYTE - shape);
    }
}

static void find_wide_operands(gemu_thumb_instruction *found, form shape, uint32_t opcode)
{
    const int32_t low_byte = (int32_t)(opcode & 0xFF);
    const bool before = (opcode & 1U << 24) != 0;
    found->data = opcode >> 12 & 0xF;
    found->base = opcode >> 16 & 0xF;
    if (shape == WIDE_OFFSET12) {
        found->offset = (int32_t)(opcode & 0xFFF);
    } else if (shape == WIDE_OFFSET8) {
        found->offset = (opcode & 0x400) == 0 ? 0 : (opcode & 0x200) != 0 ? low_byte : -low_byte;
    } else if (shape == WIDE_INDEXED) {
        found->index = opcode & 0xF;
        found->shift = opcode >> 4 & 3;
    } else if (shape == WIDE_WORDS) {
        const bool exclusive = (opcode & 0xFFE00000) == 0xE8400000;
        const bool up = exclusive || (opcode & 1U << 23) != 0;
        found->offset = before || exclusive ? (up ? 4 : -4) * low_byte : 0;
        found->span = found->span == 1 && (opcode & 0x04000000) == 0 && !exclusive ? 8 : 4;
    } else if (before) {
        found->offset = -(int32_t)found->span;
    }
}

/* Where an instruction that makes no access has its result, if it has one. */
static uint8_t result_register(uint32_t opcode)
{
    if (opcode > UINT16_MAX) {
        return opcode >> 8 & 0xF;
    }
    if ((opcode & 0xFC00) == 0x4400) { /* high registers */
        return (uint8_t)((opcode >> 4 & 8) | (opcode & 7));
    }
    if ((opcode & 0xFF00) == 0xB000) {
        return GEMU_THUMB_SP;
    }
    const bool has_byte = (opcode & 0xE000) == 0x2000 || (opcode & 0xF000) == 0xA000;
    return (has_byte ? opcode >> 8 : opcode) & 7;
}

static gemu_thumb_instruction describe(const encoding *row, uint32_t opcode, uint32_t address)
{
    const unsigned listed = registers_listed(row->form, opcode);
    gemu_thumb_instruction found = {address, row->traits, .base = GEMU_THUMB_NO_REGISTER,
                                    .index = GEMU_THUMB_NO_REGISTER,
                                    .span = listed > 0 ? 4 * listed : 1};
    if (row->form == NO_ACCESS) {
        found.data = result_register(opcode);
    } else if (row->form == LITERAL) {
        found.base = GEMU_THUMB_PC;
    } else if (row->form >= WIDE_OFFSET12) {
        find_wide_operands(&found, row->form, opcode);
    } else if (row->form > LITERAL) {
        find_narrow_operands(&found, row->form, opcode);
    }
    if ((found.traits & STORES) != 0 && found.base == GEMU_THUMB_SP &&
        found.index == GEMU_THUMB_NO_REGISTER) {
        found.traits ^= STORES | GEMU_THUMB_PUSHES;
    }
    return found;
}

static uint32_t take_halfword(gemu_thumb_walk *walk)
{
    walk->address += 2;
    walk->code += 2;
    return walk->code[-2] | (uint32_t)walk->code[-1] << 8;
}

/* Nothing is prefetched or cached, and any load that is not from the stack is from the flash. */
static unsigned flash_reads(gemu_thumb_walk *walk, const gemu_cortex_speed *speed)
{
    const uint32_t line = (walk->address - 1) / speed->line_bytes;
    const unsigned reads = (line != walk->line) + (unsigned)((walk->last.traits & LOADS) != 0 &&
                                                             walk->last.base != GEMU_THUMB_SP);
    walk->line = line;
    return reads;
}

void gemu_thumb_step(gemu_thumb_walk *walk, const gemu_cortex_speed *speed)
{
    const uint32_t address = walk->address;
    const bool follows_load = (walk->last.traits & LOADS) != 0;
    const bool follows_result = walk->cycles > 0 && walk->last.base == GEMU_THUMB_NO_REGISTER;
    const uint8_t written = walk->last.data;
    uint32_t opcode = take_halfword(walk);
    const encoding *row = narrow;
    if (opcode >= 0xE800) {
        opcode = opcode << 16 | take_halfword(walk);
        row = wide;
    }
    while ((opcode & row->mask) != row->bits) {
        row++;
    }
    walk->last = describe(row, opcode, address);
    const unsigned listed = registers_listed(row->form, opcode);
    const bool needs_it = walk->last.base == written || walk->last.index == written;
    if (speed->slow) {
        const bool stalls = follows_result && needs_it; /* an address is not forwarded */
        walk->cycles += row->slow + listed + stalls + speed->wait_states * flash_reads(walk, speed);
    } else if (walk->conditional > 0) {
        walk->cycles++; /* it may be skipped */
    } else {
        const bool pipelined =
            follows_load && (row->traits & LOADS) != 0 && listed == 0 && !needs_it;
        walk->cycles += row->fast + listed - pipelined;
    }
    walk->conditional = row->form == IF_THEN ? 4 - (unsigned)__builtin_ctz(opcode)
                                             : walk->conditional - (walk->conditional > 0);
}
