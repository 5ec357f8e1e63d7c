package dev.inlay.internal.rdb;

import dev.inlay.internal.keyspace.KeyEntry;
import dev.inlay.internal.keyspace.Keyspace;
import dev.inlay.internal.type.ValueSizes;
import dev.inlay.memory.Allocator;
import dev.inlay.memory.Slice;
import java.util.function.Consumer;

/**
 * Puts a snapshot's keys into its draft: a small one at once, and a large one by the part, in its turn. Nothing can
 * come in the middle of a value, so the small keys that cannot wait meanwhile go to a second draft, which the first
 * takes in after that value.
 */
final class KeyEmitter {
    private final PartSizes partSizes;
    private final DraftQueue queue;
    private final DraftWriter mainDraft;
    private final DraftWriter asideDraft;
    private final RdbWriter main;
    private final RdbWriter aside;
    private final ValueSizes sizes;
    private final OwedValues owed;
    private final Slice name = new Slice();
    private boolean midValue;
    private boolean hasKeysAside;

    KeyEmitter(
            Keyspace keyspace,
            DraftQueue queue,
            PartSizes partSizes,
            Allocator allocator,
            AddressSet settled,
            Consumer<Throwable> onFailure) {
        this.partSizes = partSizes;
        this.queue = queue;
        this.mainDraft = new DraftWriter(queue::appendToMain);
        this.asideDraft = new DraftWriter(queue::appendAside);
        this.main = new RdbWriter(keyspace, mainDraft);
        this.aside = new RdbWriter(keyspace, asideDraft);
        this.sizes = new ValueSizes(keyspace.heap());
        this.owed = new OwedValues(keyspace, allocator, settled, mainDraft, partSizes.pageBytes(), onFailure);
    }

    OwedValues owed() {
        return owed;
    }

    RdbWriter begin() {
        return main.begin();
    }

    void end() {
        main.end();
    }

    boolean owesValues() {
        return owed.first() != 0;
    }

    /** The key must be as it was when the snapshot began. Afterwards it may change, and its entry may go. */
    void take(int database, long entry) {
        long object = KeyEntry.object(entry);
        if (!KeyEntry.holdsSds(object) && sizes.exceeds(object, partSizes.wholeParts(), partSizes.wholeBytes())) {
            owed.add(database, KeyEntry.key(entry, name), object, KeyEntry.expireAtMillis(entry));
        } else {
            writeWhole(database, entry);
        }
    }

    void writeWhole(int database, long entry) {
        if (midValue) {
            aside.key(database, entry);
            // Now, so that finishing the large value needs no memory.
            asideDraft.flush();
            hasKeysAside = true;
        } else {
            main.key(database, entry);
        }
    }

    void writePart() {
        long value = owed.first();
        if (OwedValue.database(value) != OwedValue.NO_KEY) {
            OldForm form = owed.formOf(value);
            if (!midValue) {
                main.keyWithoutValue(
                        OwedValue.database(value),
                        OwedValue.name(value, name),
                        OwedValue.object(value),
                        OwedValue.expireAtMillis(value));
                form.begin(value);
            }
            midValue = form.writePart(value);
        }
        if (!midValue) {
            owed.removeFirst();
            takeInKeysAside();
        }
    }

    private void takeInKeysAside() {
        if (hasKeysAside) {
            hasKeysAside = false;
            mainDraft.putSplice(queue.releaseAside());
            // Until the splice is read, its keys count as a backlog that holds up the walk.
            mainDraft.flush();
            main.forgetSelection();
            aside.forgetSelection();
        }
    }
}
