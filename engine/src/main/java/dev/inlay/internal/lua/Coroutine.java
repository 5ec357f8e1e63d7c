package dev.inlay.internal.lua;

import dev.inlay.internal.platform.Threads;
import java.util.concurrent.Semaphore;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.luaj.vm2.LuaValue;
import org.luaj.vm2.Varargs;

/**
 * A coroutine. LuaJ keeps a Lua call on Java's stack, so each has a thread. It and its resumer take strict turns, which
 * also orders what they write.
 */
final class Coroutine extends LuaValue {
    enum Status {
        SUSPENDED,
        RUNNING,
        NORMAL,
        DEAD
    }

    private static final long STACK_BYTES = 2 << 20;

    final LuaValue body;
    final Calls calls = new Calls();
    Status status = Status.SUSPENDED;

    private final Semaphore ownTurn = new Semaphore(0);
    private final Semaphore resumersTurn = new Semaphore(0);
    private Varargs passed = NONE;
    private @Nullable Runnable errand;
    private @Nullable Throwable thrown;
    private boolean started;

    Coroutine(LuaValue body) {
        this.body = body;
    }

    @Override
    public int type() {
        return TTHREAD;
    }

    @Override
    public String typename() {
        return "thread";
    }

    /** Before each resume. Throws {@link OutOfMemoryError} if the system refuses a thread. */
    void ensureStarted() {
        if (!started) {
            Thread thread = new Thread(null, this::run, "inlay-coroutine", STACK_BYTES);
            thread.setDaemon(true);
            Threads.start(thread);
            started = true;
        }
    }

    /** Returns what it yields or returns, and throws what it throws. Meanwhile this thread runs its errands. */
    Varargs resume(Varargs arguments, Consumer<Runnable> errandRunner) {
        passed = arguments;
        letRun();
        for (Runnable task = errand; task != null; task = errand) {
            errand = null;
            try {
                errandRunner.accept(task);
            } catch (RuntimeException | Error e) {
                thrown = e;
            }
            letRun();
        }
        return takePassed();
    }

    /** On its own thread. Returns the arguments of the next resume. */
    Varargs suspend(Varargs results) {
        passed = results;
        resumersTurn.release();
        ownTurn.acquireUninterruptibly();
        return takePassed();
    }

    /** On its own thread: has the resumer run this. */
    void send(Runnable task) {
        errand = task;
        suspend(NONE);
    }

    /** Unwinds it where it is suspended, which ends its thread. */
    void cancel(Abort reason) {
        if (started && status != Status.DEAD) {
            thrown = reason;
            letRun();
        }
    }

    private void letRun() {
        ownTurn.release();
        resumersTurn.acquireUninterruptibly();
    }

    private void run() {
        ownTurn.acquireUninterruptibly();
        try {
            passed = body.invoke(takePassed());
        } catch (RuntimeException | Error e) {
            thrown = e;
        } finally {
            status = Status.DEAD;
            resumersTurn.release();
        }
    }

    private Varargs takePassed() {
        Throwable failure = thrown;
        Varargs values = passed;
        thrown = null;
        passed = NONE;
        if (failure instanceof RuntimeException exception) {
            throw exception;
        }
        if (failure instanceof Error error) {
            throw error;
        }
        return values;
    }
}
