package dev.inlay.internal.reader;

import dev.inlay.internal.platform.Faults;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;

/** A read on another thread, which stops before one of its loads. The injector must pass each point to {@link #reach}. */
final class PausedRead {
    private static final ThreadLocal<PausedRead> CURRENT = new ThreadLocal<>();

    private final CompletableFuture<Boolean> paused = new CompletableFuture<>();
    private final CompletableFuture<Boolean> resumed = new CompletableFuture<>();
    private final CompletableFuture<String> answer = new CompletableFuture<>();
    private int loadsLeft;

    /** The read stops once it has made so many loads. */
    PausedRead(Executor threads, int loadCount, Callable<String> read) {
        loadsLeft = loadCount;
        threads.execute(() -> {
            CURRENT.set(this);
            try {
                answer.complete(read.call());
            } catch (Throwable e) {
                answer.complete(e.toString());
            } finally {
                CURRENT.remove();
                paused.complete(false);
            }
        });
    }

    static void reach(Faults.Point point) {
        PausedRead read = point == Faults.Point.UNLOCKED_LOAD ? CURRENT.get() : null;
        if (read != null && read.loadsLeft-- == 0) {
            read.paused.complete(true);
            read.resumed.join();
        }
    }

    /** Returns false if the read had too few loads, and has ended. */
    boolean awaitPause() {
        return paused.join();
    }

    void resume() {
        resumed.complete(true);
    }

    /** Or what it threw, as text. */
    String answer() {
        resume();
        return answer.orTimeout(20, TimeUnit.SECONDS).join();
    }
}
