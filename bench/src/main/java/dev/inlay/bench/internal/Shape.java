package dev.inlay.bench.internal;

/** The lengths of every key and every value. A key takes 16 bytes, or from 41 to 48; a value at least 16. */
record Shape(int keyBytes, int valueBytes) {
    static final Shape SMALL = new Shape(16, 32);
    static final Shape TYPICAL = new Shape(44, 100);
    static final Shape LARGE = new Shape(44, 1000);

    int entryBytes() {
        return keyBytes + valueBytes;
    }
}
