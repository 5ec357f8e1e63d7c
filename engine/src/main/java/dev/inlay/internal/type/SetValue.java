package dev.inlay.internal.type;

import static dev.inlay.struct.RedisObject.ENCODING_HASHTABLE;
import static dev.inlay.struct.RedisObject.ENCODING_INTSET;
import static dev.inlay.struct.RedisObject.TYPE_SET;
import static dev.inlay.struct.RedisObject.ptr;

import dev.inlay.internal.config.Settings;
import dev.inlay.internal.platform.MemoryRefusedError;
import dev.inlay.memory.Allocator;
import dev.inlay.memory.Slice;
import dev.inlay.struct.Element;
import dev.inlay.struct.RedisObject;
import java.util.function.LongConsumer;

/**
 * A set: an intset, until it has too many members or one that is no integer, and from then on a dict. A member may be
 * given as an {@link Element}, so that an integer reaches an intset without becoming text.
 */
public final class SetValue extends UnorderedValue {
    /** Whatever the settings allow, an intset stays well clear of the 2 GiB that it can address. */
    private static final long MAX_INTSET_MEMBERS = 1L << 27;

    private final Allocator allocator;
    private final Settings settings;
    private final IntsetSet packed;
    private final DictSet table;
    private final Element given = new Element();
    private final Element found = new Element();
    private final Element converting = new Element();
    private final LongConsumer copyToTable = this::copyToTable;
    private final LongConsumer showMember = this::showMember;
    private SliceVisitor memberVisitor = SliceVisitor.IGNORE;

    public SetValue(Heap heap) {
        this.allocator = heap.allocator();
        this.settings = heap.settings();
        this.packed = new IntsetSet(allocator);
        this.table = new DictSet(heap);
    }

    /** Makes an empty set, wraps it and returns its object, which is a block of its own. */
    public long create() {
        return create(0);
    }

    /** The same, in the encoding and with the room for this many members. */
    public long create(long memberCount) {
        if (isTooManyForIntset(memberCount)) {
            table.create(memberCount);
            object = table.intoObject(allocator, TYPE_SET, ENCODING_HASHTABLE);
        } else {
            packed.create();
            object = packed.intoObject(allocator, TYPE_SET, ENCODING_INTSET);
        }
        return object;
    }

    /** As {@link #create()}, from a copy of an intset. */
    public long adopt(Slice validatedIntset) {
        packed.copyOf(validatedIntset);
        object = packed.intoObject(allocator, TYPE_SET, ENCODING_INTSET);
        try {
            if (isTooManyForIntset(packed.size())) {
                convert(packed.size());
            }
        } catch (MemoryRefusedError e) {
            free(allocator);
            throw e;
        }
        return object;
    }

    public SetValue wrap(long setObject) {
        object = setObject;
        return this;
    }

    public boolean contains(Slice member) {
        return contains(given.set(member));
    }

    public boolean contains(Element member) {
        return encoding().contains(member);
    }

    /** Returns whether the member is new. */
    public boolean add(Slice member) {
        return add(given.set(member));
    }

    /** Returns whether the member is new. */
    public boolean add(Element member) {
        if (isPacked()) {
            convertUnlessItFits(member);
        }
        SetEncoding encoding = encoding();
        boolean added = encoding.add(member);
        ptr(object, encoding.address());
        return added;
    }

    /** The handles of the other members still hold afterwards. */
    public boolean remove(Element member) {
        SetEncoding encoding = encoding();
        boolean removed = encoding.remove(member);
        ptr(object, encoding.address());
        return removed;
    }

    /** Valid until the member is removed, or this view reads another. */
    public Element member(long handle) {
        return encoding().read(handle, found);
    }

    /** An intset's members come in ascending order. */
    public void forEach(SliceVisitor visitor) {
        memberVisitor = visitor;
        forEachHandle(showMember);
    }

    @Override
    SetEncoding encoding() {
        return isPacked() ? packed.wrap(ptr(object)) : table.wrap(ptr(object));
    }

    private boolean isPacked() {
        return RedisObject.encoding(object) == ENCODING_INTSET;
    }

    private boolean isTooManyForIntset(long memberCount) {
        return memberCount > Math.min(settings.setMaxIntsetEntries, MAX_INTSET_MEMBERS);
    }

    private void convertUnlessItFits(Element member) {
        long size = packed.wrap(ptr(object)).size();
        if (!packed.canHold(member)) {
            convert(size);
        } else if (isTooManyForIntset(size + 1) && !packed.contains(member)) {
            convert(size + 1);
        }
    }

    private void convert(long memberCount) {
        RedisObject.recode(object, ENCODING_HASHTABLE, table.createFrom(packed, memberCount, copyToTable));
        packed.free();
    }

    private void copyToTable(long handle) {
        table.add(packed.read(handle, converting));
    }

    private void showMember(long handle) {
        memberVisitor.visit(member(handle).text());
    }
}
