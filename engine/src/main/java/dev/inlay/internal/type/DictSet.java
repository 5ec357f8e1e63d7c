package dev.inlay.internal.type;

import dev.inlay.memory.Slice;
import dev.inlay.struct.DictEntry;
import dev.inlay.struct.Element;
import dev.inlay.struct.Sds;

/** A set as a dict whose values are all NULL. */
final class DictSet extends DictEncoding implements SetEncoding {
    private final Slice bytes = new Slice();

    DictSet(Heap heap) {
        super(heap);
    }

    DictSet wrap(long address) {
        dict.wrap(address);
        return this;
    }

    @Override
    public boolean contains(Element member) {
        return dict.find(member.text()) != 0;
    }

    @Override
    public boolean add(Element member) {
        long entry = dict.add(member.text());
        if (entry != 0) {
            changes.added(entry);
        }
        return entry != 0;
    }

    @Override
    public boolean remove(Element member) {
        return removeKey(member.text());
    }

    @Override
    public Element read(long handle, Element into) {
        return into.set(Sds.read(DictEntry.key(handle), bytes));
    }

    @Override
    void addCopyOf(long entry) {
        dict.add(Sds.read(DictEntry.key(entry), bytes));
    }
}
