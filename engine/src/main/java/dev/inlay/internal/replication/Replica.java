package dev.inlay.internal.replication;

import dev.inlay.api.StoreException;
import dev.inlay.internal.config.ReplicationSettings;
import dev.inlay.internal.disk.Disk;
import dev.inlay.internal.keyspace.Keyspace;
import dev.inlay.internal.net.ByteQueue;
import dev.inlay.internal.net.Connection;
import dev.inlay.internal.net.Feed;
import dev.inlay.internal.text.ByteSink;
import dev.inlay.memory.Slice;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * One connection that is, or is about to be, a replica, as its master sees it: what it asked for, and how far it has
 * been sent the snapshot and the stream. Used under the store's lock.
 */
final class Replica implements Feed {
    private enum Stage {
        /** It has sent only REPLCONF so far. */
        INTRODUCING,
        AWAITING_SNAPSHOT,
        RECEIVING_SNAPSHOT,
        /** It finds a marked frame's end by the silence after it, so the stream waits for its word. */
        LOADING,
        STREAMING,
        GONE
    }

    String host;
    long port;
    boolean takesMarkedFrame;
    boolean takesNewId;
    boolean wantsOnlySnapshot;

    private final Connection connection;
    private final History history;
    private final ReplicationSettings settings;
    private final Consumer<Replica> onGone;
    private final ByteSink notice = new ByteSink();
    private Stage stage = Stage.INTRODUCING;
    private @Nullable OutgoingSnapshot snapshot;

    /** One that sent SYNC is told no offset, and acknowledges none. */
    private boolean knowsOffsets;

    private long nextOffset = Long.MAX_VALUE;
    private boolean hasAcknowledgedAny;
    private long ackedOffset;
    private long ackedAtNanos = System.nanoTime();
    private long sentAtNanos = ackedAtNanos;
    private long sentBytes;

    Replica(Connection connection, History history, ReplicationSettings settings, Consumer<Replica> onGone) {
        this.connection = connection;
        this.history = history;
        this.settings = settings;
        this.onGone = onGone;
        this.host = connection.remoteHost();
    }

    boolean hasAskedToSync() {
        return stage != Stage.INTRODUCING;
    }

    boolean awaitsSnapshot() {
        return stage == Stage.AWAITING_SNAPSHOT;
    }

    boolean isOnline() {
        return stage == Stage.LOADING || stage == Stage.STREAMING;
    }

    boolean isFollowing() {
        return isOnline() && !wantsOnlySnapshot;
    }

    /** Until it has loaded its snapshot, it has not even what came before the stream began. */
    boolean hasAcknowledged(long offset) {
        return hasAcknowledgedAny && ackedOffset >= offset;
    }

    /** As INFO spells it. */
    String stateName() {
        return isOnline() ? "online" : awaitsSnapshot() ? "wait_bgsave" : "send_bulk";
    }

    /** Of the first byte of the stream that it has not been sent; beyond any if it needs none. */
    long nextOffset() {
        return nextOffset;
    }

    long ackedOffset() {
        return ackedOffset;
    }

    long lagSeconds() {
        return isOnline() ? MasterLink.secondsSince(ackedAtNanos) : 0;
    }

    /** Since the last call of this. */
    long takeSentBytes() {
        long taken = sentBytes;
        sentBytes = 0;
        return taken;
    }

    void resumeAt(long offset) {
        notice.putAscii(takesNewId ? "+CONTINUE " + history.id() + "\r\n" : "+CONTINUE\r\n");
        knowsOffsets = true;
        nextOffset = offset;
        enter(Stage.STREAMING);
    }

    void requestSnapshot(boolean withOffsets) {
        knowsOffsets = withOffsets;
        enter(Stage.AWAITING_SNAPSHOT);
    }

    /** Between calls. If memory or a thread is refused, it is dropped, and will ask again. */
    void startSnapshot(Keyspace keyspace) {
        try {
            snapshot = new OutgoingSnapshot(takesMarkedFrame);
            snapshot.start(keyspace, history.markSnapshot());
        } catch (StoreException | OutOfMemoryError e) {
            drop("its snapshot cannot start: " + Disk.describe(e));
            return;
        }
        if (knowsOffsets) {
            notice.putAscii("+FULLRESYNC " + history.id() + " " + history.offset() + "\r\n");
        }
        nextOffset = wantsOnlySnapshot ? Long.MAX_VALUE : history.offset();
        stage = Stage.RECEIVING_SNAPSHOT;
        sentAtNanos = System.nanoTime();
        connection.signal();
    }

    void acknowledge(long offset) {
        if (isFollowing()) {
            hasAcknowledgedAny = true;
            ackedOffset = Math.max(ackedOffset, offset);
            ackedAtNanos = System.nanoTime();
            if (stage == Stage.LOADING) {
                stage = Stage.STREAMING;
                connection.signal();
            }
        }
    }

    /** Also has the server hold it to its output limit. */
    void signal() {
        connection.signal();
    }

    /** Carries its snapshot on, and drops it if it has gone silent. Returns how much work there was. */
    int upkeep() {
        if (hasLostItsPlace()) {
            drop("the system refused memory for the changes that it was owed");
            return 0;
        }
        OutgoingSnapshot current = snapshot;
        if (current != null) {
            return tend(current);
        }
        boolean owesWord = stage == Stage.LOADING || (stage == Stage.STREAMING && knowsOffsets);
        // While it loads it sends only newlines, which are no commands.
        long silentSeconds = stage == Stage.LOADING ? connection.idleSeconds() : lagSeconds();
        if (owesWord && silentSeconds >= settings.timeoutSeconds) {
            drop("it has been silent for " + settings.timeoutSeconds + " s (repl-timeout)");
        }
        return 0;
    }

    void drop() {
        closed();
        connection.kill();
    }

    @Override
    public void fill(ByteQueue out, int wantedBytes) {
        int startBytes = out.length();
        if (notice.length() > 0) {
            out.put(notice.slice());
            notice.clear();
        }
        if (snapshot != null) {
            fillFrom(snapshot, out, wantedBytes);
        } else if (stage == Stage.STREAMING && !wantsOnlySnapshot && !hasLostItsPlace()) {
            nextOffset = history.backlog().copyTo(out, nextOffset, wantedBytes);
        }
        sentBytes += out.length() - startBytes;
    }

    /** What the backlog would hold anyway is no burden, or a replica could be dropped for resuming. */
    @Override
    public long backlogBytes() {
        long owedBytes = history.offset() - nextOffset;
        return (owedBytes > settings.backlogBytes ? owedBytes : 0) + (snapshot == null ? 0 : snapshot.excessBytes());
    }

    @Override
    public void closed() {
        if (stage != Stage.GONE) {
            stage = Stage.GONE;
            nextOffset = Long.MAX_VALUE;
            endSnapshot();
            onGone.accept(this);
        }
    }

    private boolean hasLostItsPlace() {
        return history.isRecorded() && nextOffset < history.backlog().startOffset();
    }

    private void enter(Stage first) {
        stage = first;
        ackedAtNanos = System.nanoTime();
        connection.feedFrom(this);
        connection.signal();
    }

    private void fillFrom(OutgoingSnapshot source, ByteQueue out, int wantedBytes) {
        sentAtNanos = System.nanoTime();
        if (source.fill(out, wantedBytes)) {
            endSnapshot();
            stage = takesMarkedFrame ? Stage.LOADING : Stage.STREAMING;
            ackedAtNanos = sentAtNanos;
        }
    }

    private int tend(OutgoingSnapshot current) {
        Throwable failure = current.failure();
        long stalledSeconds = MasterLink.secondsSince(sentAtNanos);
        if (failure != null) {
            drop("its snapshot failed: " + Disk.describe(failure));
            return 0;
        }
        if (stalledSeconds >= settings.timeoutSeconds && current.hasBegun()) {
            drop("it has read nothing for " + settings.timeoutSeconds + " s (repl-timeout)");
            return 0;
        }
        if (stalledSeconds > 0 && !current.hasBegun()) {
            notice.put(Slice.of("\n"));
            sentAtNanos = System.nanoTime();
        }
        if (notice.length() > 0 || current.hasOutput() || stalledSeconds > 0) {
            connection.signal();
        }
        return snapshot != null && current.advance() ? 1 : 0;
    }

    private void drop(String reason) {
        Disk.warn("dropped the replica " + host + ":" + port + ": " + reason);
        drop();
    }

    private void endSnapshot() {
        if (snapshot != null) {
            snapshot.discard();
            snapshot = null;
        }
    }
}
