package dev.inlay.internal.type;

import dev.inlay.memory.Slice;
import java.util.Arrays;

/** Tells every attached {@link ValueObserver}. With none attached, each call costs one test. */
public final class ValueChanges implements ValueObserver {
    private ValueObserver[] attached = new ValueObserver[0];
    private int attachedCount;

    public void attach(ValueObserver observer) {
        attached = Arrays.copyOf(attached, attachedCount + 1);
        attached[attachedCount++] = observer;
    }

    /** Does nothing for one that is not attached. */
    public void detach(ValueObserver observer) {
        int index = Arrays.asList(attached).indexOf(observer);
        if (index >= 0) {
            System.arraycopy(attached, index + 1, attached, index, attachedCount - index - 1);
            attached = Arrays.copyOf(attached, --attachedCount);
        }
    }

    /** For a caller that has work to do before it can say what changes. */
    public boolean isObserved() {
        return attachedCount > 0;
    }

    @Override
    public void added(long block) {
        for (int i = 0; i < attachedCount; i++) {
            attached[i].added(block);
        }
    }

    @Override
    public void beforeElement(long contents, long entry, long hash) {
        for (int i = 0; i < attachedCount; i++) {
            attached[i].beforeElement(contents, entry, hash);
        }
    }

    @Override
    public void beforeNode(long list, long node) {
        for (int i = 0; i < attachedCount; i++) {
            attached[i].beforeNode(list, node);
        }
    }

    @Override
    public void beforeLink(long list, long node) {
        for (int i = 0; i < attachedCount; i++) {
            attached[i].beforeLink(list, node);
        }
    }

    @Override
    public void beforeBytes(long sds, long fromIndex, long count) {
        for (int i = 0; i < attachedCount; i++) {
            attached[i].beforeBytes(sds, fromIndex, count);
        }
    }

    @Override
    public void afterMove(long oldSds, long sds) {
        for (int i = 0; i < attachedCount; i++) {
            attached[i].afterMove(oldSds, sds);
        }
    }

    @Override
    public void beforeTreeKey(long stream, long tree, Slice key, long value, int blockBytes) {
        for (int i = 0; i < attachedCount; i++) {
            attached[i].beforeTreeKey(stream, tree, key, value, blockBytes);
        }
    }

    @Override
    public void beforeTreeFreed(long stream, long tree) {
        for (int i = 0; i < attachedCount; i++) {
            attached[i].beforeTreeFreed(stream, tree);
        }
    }

    @Override
    public void beforeGroup(long stream, long group, int groupBytes) {
        for (int i = 0; i < attachedCount; i++) {
            attached[i].beforeGroup(stream, group, groupBytes);
        }
    }

    @Override
    public void afterDetach(long stream, long holderObject) {
        for (int i = 0; i < attachedCount; i++) {
            attached[i].afterDetach(stream, holderObject);
        }
    }

    /** Only one takes them. When it has done, they are offered to the others. */
    @Override
    public boolean takeOver(long object) {
        for (int i = 0; i < attachedCount; i++) {
            if (attached[i].takeOver(object)) {
                return true;
            }
        }
        return false;
    }
}
