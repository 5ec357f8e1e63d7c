package dev.inlay.internal.lua;

import static org.luaj.vm2.LuaValue.FALSE;
import static org.luaj.vm2.LuaValue.NIL;
import static org.luaj.vm2.LuaValue.TRUE;
import static org.luaj.vm2.LuaValue.varargsOf;

import java.util.LinkedHashSet;
import java.util.Locale;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.luaj.vm2.LuaClosure;
import org.luaj.vm2.LuaError;
import org.luaj.vm2.LuaString;
import org.luaj.vm2.LuaValue;
import org.luaj.vm2.Varargs;

/** The library {@code coroutine}, and the coroutines of the running script. None outlives it. */
final class Coroutines {
    /** Of those that have started and not ended, since each holds a thread. */
    private static final int MAX_STARTED = 200;

    private final Machine machine;
    private final Set<Coroutine> started = new LinkedHashSet<>();
    private @Nullable Coroutine running;

    Coroutines(Machine machine) {
        this.machine = machine;
    }

    Library library() {
        return new Library(machine)
                .add("create", this::create)
                .add("resume", this::resume)
                .add("wrap", this::wrap)
                .add("yield", this::suspend)
                .add("running", args -> running == null ? NIL : running)
                .add("status", args -> LuaValue.valueOf(statusOf(first(args))));
    }

    Set<Coroutine> started() {
        return started;
    }

    /** Returns false if no coroutine is running, so that this is the script's own thread. */
    boolean passToResumer(Runnable task) {
        if (running == null) {
            return false;
        }
        running.send(task);
        return true;
    }

    void cancelAll() {
        for (Coroutine coroutine : started) {
            machine.stack = coroutine.calls;
            coroutine.cancel(machine.abort("the script has ended"));
        }
        started.clear();
        running = null;
    }

    private Coroutine create(Args args) {
        args.require(args.get(1) instanceof LuaClosure, 1, "Lua function expected");
        machine.charge(2 * MemoryBudget.TABLE_BYTES);
        return new Coroutine(args.get(1));
    }

    private Varargs resume(Args args) {
        Coroutine coroutine = first(args);
        try {
            return varargsOf(TRUE, switchTo(coroutine, args.from(2)));
        } catch (LuaError e) {
            return varargsOf(FALSE, e.getMessageObject());
        }
    }

    private Varargs wrap(Args args) {
        Coroutine coroutine = create(args);
        return new Builtin(machine, coroutine, call -> {
            try {
                return switchTo(coroutine, call.from(1));
            } catch (LuaError e) {
                LuaString text = LuaText.coerce(e.getMessageObject());
                throw text == null ? machine.raise(e.getMessageObject()) : call.error(LuaText.chars(text));
            }
        });
    }

    private Varargs suspend(Args args) {
        if (running == null || machine.stack.isInCallback()) {
            throw machine.error("attempt to yield across metamethod/C-call boundary");
        }
        return running.suspend(args.from(1));
    }

    private Varargs switchTo(Coroutine coroutine, Varargs arguments) {
        if (coroutine.status != Coroutine.Status.SUSPENDED) {
            throw machine.bareError("cannot resume " + statusOf(coroutine) + " coroutine");
        }
        if (started.size() == MAX_STARTED && !started.contains(coroutine)) {
            throw machine.bareError("too many coroutines: a script may have " + MAX_STARTED + " under way");
        }
        // An overflow between here and the hand-over would leave two threads running.
        machine.requireHeadroom();
        started.add(coroutine);
        try {
            coroutine.ensureStarted();
        } catch (OutOfMemoryError e) {
            started.remove(coroutine);
            throw machine.bareError("cannot start a thread for a coroutine: " + e.getMessage());
        }
        Coroutine resumer = running;
        makeRunning(coroutine, Coroutine.Status.NORMAL);
        try {
            return coroutine.resume(arguments, task -> runErrand(task, resumer, coroutine));
        } finally {
            makeRunning(resumer, Coroutine.Status.SUSPENDED);
            if (coroutine.status == Coroutine.Status.DEAD) {
                started.remove(coroutine);
            }
        }
    }

    private void runErrand(Runnable task, @Nullable Coroutine resumer, Coroutine sender) {
        running = resumer;
        try {
            machine.callHost(task);
        } finally {
            running = sender;
        }
    }

    private void makeRunning(@Nullable Coroutine next, Coroutine.Status statusOfLast) {
        if (running != null && running.status != Coroutine.Status.DEAD) {
            running.status = statusOfLast;
        }
        running = next;
        machine.stack = next == null ? machine.mainStack : next.calls;
        if (next != null) {
            next.status = Coroutine.Status.RUNNING;
        }
    }

    private static String statusOf(Coroutine coroutine) {
        return coroutine.status.name().toLowerCase(Locale.ROOT);
    }

    private static Coroutine first(Args args) {
        if (args.get(1) instanceof Coroutine coroutine) {
            return coroutine;
        }
        throw args.bad(1, "coroutine expected");
    }
}
