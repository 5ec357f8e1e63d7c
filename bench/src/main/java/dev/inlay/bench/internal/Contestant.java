package dev.inlay.bench.internal;

/** A store under test, bound to one {@link Operands}. */
interface Contestant extends AutoCloseable {
    /** Copies the key's value into the value operand, or returns false if there is none. */
    boolean get();

    /** Stores a copy of the value operand under the key. */
    void set();

    /** The same data, for the thread that owns these operands. Only the original is to be closed. */
    Contestant sharedWith(Operands others);

    /** Finishes what loading has left to do. */
    default void settle() {}

    @Override
    void close();
}
