package dev.inlay.internal.type;

import static dev.inlay.internal.bridge.Bridge.require;
import static dev.inlay.internal.layout.Edition.REDIS_7_0;

import dev.inlay.internal.layout.Struct;
import dev.inlay.internal.platform.MemoryRefusedError;
import dev.inlay.memory.Allocator;
import dev.inlay.memory.Memory;
import dev.inlay.memory.Slice;
import dev.inlay.struct.Rax;
import dev.inlay.struct.Sds;

/**
 * A consumer group. Each pending entry is one {@code streamNACK}, which is in the group's tree and in its consumer's.
 *
 * <pre>
 * streamCG         | last_id | entries_read | pel: ID to streamNACK | consumers: name to streamConsumer |
 * streamConsumer   | seen_time | name | pel: ID to streamNACK |
 * streamNACK       | delivery_time | delivery_count | consumer |
 * </pre>
 *
 * <p>Consumers and pending entries are named by their addresses. The trees that it hands out are for reading.
 */
public final class ConsumerGroup {
    /** In place of a count of entries read, or of a lag. */
    public static final long UNKNOWN = -1;

    private static final Struct GROUP = REDIS_7_0.struct("streamCG");
    private static final Struct CONSUMER = REDIS_7_0.struct("streamConsumer");
    private static final Struct NACK = REDIS_7_0.struct("streamNACK");

    static final int PEL = GROUP.offsetOf("pel");
    static final int CONSUMERS = GROUP.offsetOf("consumers");
    static final int CONSUMER_NAME = CONSUMER.offsetOf("name");
    static final int CONSUMER_PEL = CONSUMER.offsetOf("pel");
    static final int OWNER = NACK.offsetOf("consumer");

    private static final int LAST_ID = GROUP.offsetOf("last_id");
    private static final int ENTRIES_READ = GROUP.offsetOf("entries_read");
    private static final int SEEN_TIME = CONSUMER.offsetOf("seen_time");
    private static final int DELIVERY_TIME = NACK.offsetOf("delivery_time");
    private static final int DELIVERY_COUNT = NACK.offsetOf("delivery_count");

    private final Allocator allocator;
    private final ValueChanges changes;
    private final Rax pending;
    private final Rax consumers;
    private final Rax owned;
    private final Slice name = new Slice();
    private final StreamId lastId = new StreamId();

    private long address;

    /** The contents of the stream whose groups it views. */
    long stream;

    ConsumerGroup(Heap heap) {
        this.allocator = heap.allocator();
        this.changes = heap.changes();
        this.pending = new Rax(allocator);
        this.consumers = new Rax(allocator);
        this.owned = new Rax(allocator);
    }

    public static long seenAtMillis(long consumer) {
        return Memory.getLong(consumer + SEEN_TIME);
    }

    /** The address of the consumer's tree of pending entries. */
    public static long pendingTreeOf(long consumer) {
        return Memory.getLong(consumer + CONSUMER_PEL);
    }

    public static long deliveredAtMillis(long nack) {
        return Memory.getLong(nack + DELIVERY_TIME);
    }

    public static long deliveryCount(long nack) {
        return Memory.getLong(nack + DELIVERY_COUNT);
    }

    /** For an entry that {@link #deliver} has just returned. */
    public static void recordDelivery(long nack, long unixMillis, long deliveryCount) {
        Memory.putLong(nack + DELIVERY_TIME, unixMillis);
        Memory.putLong(nack + DELIVERY_COUNT, deliveryCount);
    }

    /** 0 between {@link #addPending} and {@link #assign}. */
    public static long ownerOf(long nack) {
        return Memory.getLong(nack + OWNER);
    }

    public ConsumerGroup wrap(long group) {
        address = group;
        pending.wrap(Memory.getLong(group + PEL));
        consumers.wrap(Memory.getLong(group + CONSUMERS));
        return this;
    }

    /** The last ID delivered. Valid until the next call of this. */
    public StreamId lastId() {
        return lastId.load(address + LAST_ID);
    }

    public long entriesRead() {
        return Memory.getLong(address + ENTRIES_READ);
    }

    public void moveTo(StreamId id, long entriesRead) {
        changes.beforeGroup(stream, address, GROUP.size());
        id.store(address + LAST_ID);
        Memory.putLong(address + ENTRIES_READ, entriesRead);
    }

    public Rax pending() {
        return pending;
    }

    public Rax consumers() {
        return consumers;
    }

    /** Valid until the next call of this, or a change to the pending entries. */
    public Rax pendingOf(long consumer) {
        return owned.wrap(pendingTreeOf(consumer));
    }

    /** Valid until the next call of this. */
    public Slice nameOf(long consumer) {
        return Sds.read(Memory.getLong(consumer + CONSUMER_NAME), name);
    }

    public void markSeen(long consumer, long unixMillis) {
        beforeKey(consumers, nameOf(consumer), CONSUMER.size());
        Memory.putLong(consumer + SEEN_TIME, unixMillis);
    }

    /** The name must be new. */
    public long addConsumer(Slice consumerName, long seenAtMillis) {
        beforeKey(consumers, consumerName, CONSUMER.size());
        long consumer = allocator.allocateZeroed(CONSUMER.size());
        Memory.putLong(consumer + SEEN_TIME, seenAtMillis);
        try {
            Memory.putLong(consumer + CONSUMER_NAME, Sds.create(allocator, consumerName));
            Memory.putLong(consumer + CONSUMER_PEL, owned.create().address());
            consumers.put(consumerName, consumer);
        } catch (MemoryRefusedError e) {
            freeConsumer(consumer);
            throw e;
        }
        return consumer;
    }

    /** Its pending entries go with it. */
    public void removeConsumer(long consumer) {
        while (pendingOf(consumer).first() != 0) {
            acknowledge(owned.key());
        }
        beforeKey(consumers, nameOf(consumer), CONSUMER.size());
        changes.beforeTreeFreed(stream, pendingTreeOf(consumer));
        consumers.remove(nameOf(consumer));
        freeConsumer(consumer);
    }

    /** The ID must not be pending. {@link #assign} must follow. */
    public long addPending(Slice idKey, long deliveredAtMillis, long deliveryCount) {
        long nack = allocator.allocate(NACK.size());
        recordDelivery(nack, deliveredAtMillis, deliveryCount);
        Memory.putLong(nack + OWNER, 0);
        try {
            pending.put(idKey, nack);
        } catch (MemoryRefusedError e) {
            allocator.free(nack);
            throw e;
        }
        return nack;
    }

    /** Gives the consumer the pending entry with this ID, or else a new one that counts one delivery, and returns it. */
    public long deliver(Slice idKey, long consumer) {
        beforeKey(pending, idKey, NACK.size());
        long known = pending.get(idKey);
        long nack = known == 0 ? addPending(idKey, 0, 1) : known;
        try {
            assign(idKey, nack, consumer);
        } catch (MemoryRefusedError e) {
            if (known == 0) {
                acknowledge(idKey);
            }
            throw e;
        }
        return nack;
    }

    public void assign(Slice idKey, long nack, long consumer) {
        if (ownerOf(nack) != consumer) {
            beforeKey(pendingOf(consumer), idKey, 0);
            owned.put(idKey, nack);
            disown(idKey, nack);
            Memory.putLong(nack + OWNER, consumer);
        }
    }

    /** Returns whether the ID was pending. */
    public boolean acknowledge(Slice idKey) {
        beforeKey(pending, idKey, NACK.size());
        long nack = pending.remove(idKey);
        if (nack != 0) {
            disown(idKey, nack);
            allocator.free(nack);
        }
        return nack != 0;
    }

    long address() {
        return address;
    }

    ConsumerGroup create(StreamId id, long entriesRead) {
        address = allocator.allocateZeroed(GROUP.size());
        try {
            Memory.putLong(address + PEL, pending.create().address());
            Memory.putLong(address + CONSUMERS, consumers.create().address());
        } catch (MemoryRefusedError e) {
            if (Memory.getLong(address + PEL) != 0) {
                pending.free();
            }
            allocator.free(address);
            throw e;
        }
        moveTo(id, entriesRead);
        return this;
    }

    /** Wraps a copy of what the other view shows. */
    ConsumerGroup copyOf(ConsumerGroup other) {
        create(other.lastId(), other.entriesRead());
        try {
            copyConsumers(other);
        } catch (MemoryRefusedError e) {
            free();
            throw e;
        }
        return this;
    }

    void free() {
        boolean gone;
        do {
            gone = freePart();
        } while (!gone);
    }

    private void copyConsumers(ConsumerGroup other) {
        for (long from = other.consumers.first(); from != 0; from = other.consumers.higher(other.consumers.key())) {
            long consumer = addConsumer(other.nameOf(from), seenAtMillis(from));
            Rax ids = other.pendingOf(from);
            for (long nack = ids.first(); nack != 0; nack = ids.higher(ids.key())) {
                assign(ids.key(), addPending(ids.key(), deliveredAtMillis(nack), deliveryCount(nack)), consumer);
            }
        }
    }

    /** Frees one pending entry or one consumer, or else the group itself, and then returns true. */
    boolean freePart() {
        if (pending.first() != 0) {
            acknowledge(pending.key());
            return false;
        }
        if (consumers.size() > 0) {
            removeConsumer(consumers.first());
            return false;
        }
        pending.free();
        consumers.free();
        allocator.free(address);
        return true;
    }

    long usedBytes() {
        long totalBytes = allocator.usableBytes(address) + pending.usedBytes() + consumers.usedBytes();
        if (pending.size() > 0) {
            totalBytes += pending.size() * allocator.usableBytes(pending.first());
        }
        for (long consumer = consumers.first(); consumer != 0; consumer = consumers.higher(consumers.key())) {
            totalBytes += allocator.usableBytes(consumer) + pendingOf(consumer).usedBytes();
            totalBytes += allocator.usableBytes(Sds.headerAddress(Memory.getLong(consumer + CONSUMER_NAME)));
        }
        return totalBytes;
    }

    void verify() {
        pending.verify();
        consumers.verify();
        long ownedCount = 0;
        for (long consumer = consumers.first(); consumer != 0; consumer = consumers.higher(consumers.key())) {
            require(nameOf(consumer).matches(consumers.key()), "streamConsumer", CONSUMER_NAME, "it is misfiled");
            pendingOf(consumer).verify();
            ownedCount += owned.size();
            for (long nack = owned.first(); nack != 0; nack = owned.higher(owned.key())) {
                require(pending.get(owned.key()) == nack, "streamCG", PEL, "it lacks a consumer's entry");
                require(ownerOf(nack) == consumer, "streamNACK", OWNER, "another consumer holds it");
            }
        }
        require(ownedCount == pending.size(), "streamCG", PEL, "an entry has no consumer");
    }

    private void disown(Slice idKey, long nack) {
        if (ownerOf(nack) != 0) {
            beforeKey(pendingOf(ownerOf(nack)), idKey, 0);
            owned.remove(idKey);
        }
    }

    private void beforeKey(Rax tree, Slice key, int blockBytes) {
        if (changes.isObserved()) {
            changes.beforeTreeKey(stream, tree.address(), key, tree.get(key), blockBytes);
        }
    }

    /** It may be half made. */
    private void freeConsumer(long consumer) {
        if (pendingOf(consumer).address() != 0) {
            owned.free();
        }
        long consumerName = Memory.getLong(consumer + CONSUMER_NAME);
        if (consumerName != 0) {
            Sds.free(allocator, consumerName);
        }
        allocator.free(consumer);
    }
}
