package dev.inlay.internal.platform;

/** Makes a call overflow now, while nothing is half done, on a stack so full that it might later. */
public final class StackRoom {
    private StackRoom() {}

    /** Counts in the smallest frames that there are, of some 16 bytes, at about a nanosecond each. */
    public static int require(int frameCount) {
        return frameCount == 0 ? 0 : 1 + require(frameCount - 1);
    }
}
