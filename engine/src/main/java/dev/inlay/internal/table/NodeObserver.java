package dev.inlay.internal.table;

/** Is told before a list's nodes change. Compressing or expanding a node does not count. */
public interface NodeObserver {
    /** What the node holds is about to change, or the node is about to be freed. */
    void beforeNode(long list, long node);

    /** Another node, or none, is about to follow this one. */
    void beforeLink(long list, long node);
}
