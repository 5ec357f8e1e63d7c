package dev.inlay.internal.disk;

import dev.inlay.internal.platform.Threads;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** The one thread that renews all of this process's folder locks. It runs for as long as there are any. */
final class LockRenewer {
    private static final long INTERVAL_NANOS = TimeUnit.MILLISECONDS.toNanos(100);

    private static @Nullable LockRenewer current;

    private final List<FolderLock> locks = new ArrayList<>();
    private final Worker worker = new Worker("inlay-folder-locks", this::keepRenewing);
    private volatile boolean stopping;

    private LockRenewer() {}

    static synchronized void add(FolderLock lock) throws IOException {
        LockRenewer renewer = current == null ? new LockRenewer() : current;
        if (current == null) {
            renewer.worker.startOrFail();
            current = renewer;
        }
        synchronized (renewer.locks) {
            renewer.locks.add(lock);
        }
    }

    /** Once this returns, the lock is not being renewed. */
    static synchronized void remove(FolderLock lock) {
        LockRenewer renewer = current;
        if (renewer == null) {
            return;
        }
        synchronized (renewer.locks) {
            renewer.locks.remove(lock);
            renewer.stopping = renewer.locks.isEmpty();
        }
        if (renewer.stopping) {
            current = null;
            renewer.worker.join();
        }
    }

    private void keepRenewing() {
        while (!stopping) {
            Threads.nap(INTERVAL_NANOS);
            synchronized (locks) {
                for (int i = 0; i < locks.size(); i++) {
                    locks.get(i).renew();
                }
            }
        }
    }
}
