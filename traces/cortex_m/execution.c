/* The main loop: counts each block that Unicorn runs, and stops it for exceptions and sleep. */
#include "traces/cortex_m/exceptions.h"
#include "traces/cortex_m/nvic.h"
#include "traces/cortex_m/system_control.h"
#include "traces/cortex_m/systick.h"
#include "traces/cortex_m/waits.h"

/* Unicorn passes on QEMU's numbers. */
enum {
    TRAP_SVC = 2,
    TRAP_PREFETCH_ABORT = 3,
    TRAP_BREAKPOINT = 7,
    TRAP_EXCEPTION_EXIT = 8,
};

enum {
    NO_BLOCK = 1, /* for an address */
    /* A block with one of these takes the long way at its end. */
    RARE_TRAITS = GEMU_THUMB_MASKS | GEMU_THUMB_SEV | GEMU_THUMB_SETS_SP
};

static void measure(const gemu_cortex *core, gemu_cortex_block *block, uint32_t address,
                    uint32_t size)
{
    *block = (gemu_cortex_block){address, .end = address + size};
    gemu_thumb_walk walk = {gemu_cortex_bytes(core, address, size), .address = address};
    while (walk.code != NULL && walk.address < block->end) {
        gemu_thumb_step(&walk, &core->speed);
        block->traits |= walk.last.traits;
    }
    block->cycles = walk.cycles > 0 ? walk.cycles : 1;
}

/* The block has run, and the program goes on at `next`. */
static void end_block(gemu_cortex *core, uint32_t next)
{
    const gemu_cortex_block *block = &core->block;
    if (next != block->end) {
        core->cycle += core->refill;
        if (core->calls != NULL && (block->traits & GEMU_THUMB_CALLS) != 0) {
            gemu_calls_enter(core->calls, block->end - 2);
        } else if (core->calls != NULL && (block->traits & GEMU_THUMB_RETURNS) != 0) {
            gemu_calls_return(core->calls, next);
        }
    }
    /* Unicorn keeps SP's two low bits, and some of ST's linker scripts start it at ...FFFh. */
    if ((block->traits & GEMU_THUMB_SETS_SP) != 0) {
        gemu_cortex_set(core, UC_ARM_REG_SP, gemu_cortex_get(core, UC_ARM_REG_SP) & ~UINT32_C(3));
    }
    core->event |= (block->traits & GEMU_THUMB_SEV) != 0;
    core->block = (gemu_cortex_block){next, .end = next};
    core->repeats = NO_BLOCK;
    core->now = core->cycle;
    core->pc = next;
}

/* Returns when something may next happen. */
static gemu_cycle catch_up(gemu_cortex *core)
{
    if (core->due <= core->now) {
        core->chip->catch_up(core);
    }
    if (core->systick.due <= core->now) {
        gemu_systick_catch_up(core);
    }
    return gemu_sooner(core->until, gemu_sooner(core->due, core->systick.due));
}

static unsigned exception_to_take(const gemu_cortex *core, bool heed_primask)
{
    const unsigned number = gemu_nvic_first_pending(&core->nvic);
    return number != 0 && gemu_nvic_preempts(core, number, heed_primask) ? number : 0;
}

static bool may_run(gemu_cortex *core, const gemu_cortex_block *block)
{
    const gemu_cycle horizon = catch_up(core);
    if (core->state != GEMU_CORTEX_RUNNING || core->cycle >= core->until ||
        exception_to_take(core, true) != 0) {
        return false;
    }
    if (core->cycle >= core->lap.next_try) {
        gemu_waits_follow(core, block, horizon - 1);
    }
    core->pause = gemu_sooner(horizon, core->lap.next_try);
    return core->state == GEMU_CORTEX_RUNNING;
}

static inline void begin_block(gemu_cortex *core, const gemu_cortex_block *block, gemu_cycle cycle)
{
    core->block = *block;
    core->repeats = block->address;
    core->cycle = cycle + block->cycles;
    core->walk.code = NULL;
}

__attribute__((noinline)) static void take_long_way(gemu_cortex *core, gemu_cortex_block *block,
                                                    uint32_t address, uint32_t size)
{
    if (core->state == GEMU_CORTEX_FAULTED) {
        core->stopping = true;
        uc_emu_stop(core->engine);
        return;
    }
    bool lacks_fpu = false;
    if (block->address != address || block->end != address + size) {
        measure(core, block, address, size);
        lacks_fpu =
            (block->traits & (GEMU_THUMB_FLOATS | GEMU_THUMB_STORES)) == GEMU_THUMB_FLOATS &&
            core->has_fpu && (core->system_control[GEMU_SCB_CPACR] & GEMU_CPACR_FPU) == 0;
    }
    end_block(core, address);
    if (lacks_fpu) { /* Unicorn does not check; a block with a store may be turning it on */
        gemu_cortex_raise_fault(core, GEMU_FAULT_FPU_OFF, 0);
    }
    if (core->cycle < core->pause || may_run(core, block)) {
        begin_block(core, block, core->cycle);
        core->pause = (block->traits & RARE_TRAITS) != 0 ? 0 : core->pause;
    } else {
        core->stopping = true;
        uc_emu_stop(core->engine); /* before the block's first instruction */
    }
}

/* Apart from on_block, which would otherwise set up its registers for each lap of a loop. */
__attribute__((noinline)) static void change_block(gemu_cortex *core, uint32_t address,
                                                   uint32_t size)
{
    gemu_cortex_block *block = &core->blocks[address / 2 % GEMU_CORTEX_BLOCKS];
    const gemu_cycle cycle = core->cycle + (address != core->block.end ? core->refill : 0);
    if (cycle >= core->pause || block->address != address || block->end != address + size ||
        (block->traits & RARE_TRAITS) != 0 ||
        (core->block.traits & (GEMU_THUMB_CALLS | GEMU_THUMB_RETURNS)) != 0) {
        take_long_way(core, block, address, size);
    } else {
        begin_block(core, block, cycle);
    }
}

/* This runs for every block, so all that is not usual goes the long way. */
static void on_block(uc_engine *engine, uint64_t address, uint32_t size, void *context)
{
    (void)engine;
    gemu_cortex *core = context;
    if ((uint32_t)address == core->repeats && core->cycle + core->refill < core->pause) {
        core->cycle += core->refill + core->block.cycles;
        core->walk.code = NULL;
    } else {
        change_block(core, (uint32_t)address, size);
    }
}

static void on_trap(uc_engine *engine, uint32_t number, void *context)
{
    ((gemu_cortex *)context)->trap = (int)number;
    uc_emu_stop(engine);
}

static void fall_asleep(gemu_cortex *core, gemu_cortex_state state)
{
    if ((core->system_control[GEMU_SCB_SCR] & GEMU_SCR_SLEEPDEEP) != 0) {
        core->chip->lacks(core, "deep sleep with its clocks stopped");
    }
    core->wait.since = GEMU_NO_CYCLE;
    gemu_cortex_enter_state(core, state);
}

static void take_trap(gemu_cortex *core, uint32_t pc)
{
    const uint32_t last = core->block.end - 2;
    end_block(core, core->block.end);
    switch (core->trap) {
    case TRAP_SVC:
        if (gemu_nvic_preempts(core, GEMU_EXCEPTION_SVC, true)) {
            gemu_nvic_pend(core, GEMU_EXCEPTION_SVC);
        } else {
            core->pc = last;
            gemu_cortex_raise_fault(core, GEMU_FAULT_SVC, 0);
        }
        break;
    case TRAP_EXCEPTION_EXIT:
        core->pc = last;
        gemu_exception_return(core, pc | 1);
        break;
    case TRAP_PREFETCH_ABORT:
        core->pc = last;
        gemu_cortex_raise_fault(core, GEMU_FAULT_JUMP, pc);
        break;
    default:
        core->pc = pc;
        gemu_cortex_raise_fault(
            core, core->trap == TRAP_BREAKPOINT ? GEMU_FAULT_BREAKPOINT : GEMU_FAULT_INSTRUCTION,
            pc);
    }
}

static void run_blocks(gemu_cortex *core)
{
    core->block = (gemu_cortex_block){core->pc, .end = core->pc};
    core->repeats = NO_BLOCK;
    core->refill = gemu_thumb_refill(&core->speed);
    core->stopping = false;
    core->trap = 0;
    core->pause = 0;
    uc_emu_start(core->engine, core->pc | 1, 0, 0, 0);
    if (core->stopping || core->state == GEMU_CORTEX_FAULTED) {
        return;
    }
    const uint32_t pc = gemu_cortex_get(core, UC_ARM_REG_PC);
    const gemu_cortex_block block = core->block;
    if (core->trap != 0) {
        take_trap(core, pc);
        return;
    }
    end_block(core, block.end);
    if (pc == block.end && (block.traits & GEMU_THUMB_WFI) != 0) {
        fall_asleep(core, GEMU_CORTEX_AWAITS_INTERRUPT);
    } else if (pc == block.end && (block.traits & GEMU_THUMB_WFE) != 0) {
        fall_asleep(core, GEMU_CORTEX_AWAITS_EVENT);
    } else if ((gemu_cortex_get(core, UC_ARM_REG_XPSR) & 1 << 24) == 0) {
        core->pc = block.end - 2; /* an even address would be ARM code */
        gemu_cortex_raise_fault(core, GEMU_FAULT_JUMP, pc);
    } else if (pc != block.end || (block.traits & GEMU_THUMB_YIELD) == 0) {
        core->pc = pc;
        gemu_cortex_raise_fault(core, GEMU_FAULT_INSTRUCTION, pc);
    }
}

static void sleep_until(gemu_cortex *core, gemu_cycle horizon)
{
    const bool awaits_event = core->state == GEMU_CORTEX_AWAITS_EVENT;
    if ((awaits_event && core->event) || exception_to_take(core, awaits_event) != 0) {
        core->event &= !awaits_event;
        gemu_cortex_enter_state(core, GEMU_CORTEX_RUNNING);
    } else {
        core->now = core->cycle = horizon;
    }
}

void gemu_cortex_run(gemu_cortex *core)
{
    while (core->cycle < core->until && core->state < GEMU_CORTEX_WANTS_RESET) {
        const gemu_cycle horizon = catch_up(core);
        const unsigned number = exception_to_take(core, true);
        if (core->state == GEMU_CORTEX_WANTS_RESET) {
            return;
        }
        if (core->state != GEMU_CORTEX_RUNNING) {
            sleep_until(core, horizon);
        } else if (number != 0) {
            gemu_exception_enter(core, number);
        } else {
            run_blocks(core);
        }
    }
}

void gemu_cortex_reset(gemu_cortex *core, uint32_t vector_table)
{
    gemu_cortex_enter_state(core, GEMU_CORTEX_RUNNING);
    gemu_cortex_set_wait_states(core, 0);
    core->wait.since = GEMU_NO_CYCLE;
    core->event = core->chaining = core->watched = false;
    if (core->calls != NULL) {
        core->calls->current = 0;
        core->calls->nesting = 0;
    }
    gemu_system_reset(core, vector_table);
    gemu_exception_reset(core);
}

bool gemu_cortex_open(gemu_cortex *core, gemu_error *error)
{
    uc_hook hook = 0;
    const int model = core->has_fpu ? UC_CPU_ARM_CORTEX_M4 : UC_CPU_ARM_CORTEX_M3;
    /* UC_MODE_MCLASS would make it a Cortex-M33, whatever the model. */
    const uc_err status = uc_open(UC_ARCH_ARM, UC_MODE_THUMB, &core->engine);
    if (status != UC_ERR_OK) {
        return gemu_fail(error, "Unicorn cannot start: %s", uc_strerror(status));
    }
    return (uc_ctl_set_cpu_model(core->engine, model) == UC_ERR_OK &&
            uc_ctl_exits_enable(core->engine) == UC_ERR_OK &&
            uc_hook_add(core->engine, &hook, UC_HOOK_BLOCK, __extension__(void *) on_block, core, 1,
                        0) == UC_ERR_OK &&
            uc_hook_add(core->engine, &hook, UC_HOOK_INTR, __extension__(void *) on_trap, core, 1,
                        0) == UC_ERR_OK &&
            gemu_cortex_bus_open(core)) ||
           gemu_fail(error, "Unicorn cannot make a Cortex-M; version 2.0 or later is needed");
}

void gemu_cortex_close(gemu_cortex *core)
{
    if (core->engine != NULL) {
        uc_close(core->engine);
    }
}
