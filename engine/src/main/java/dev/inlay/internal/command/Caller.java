package dev.inlay.internal.command;

import dev.inlay.internal.config.AdminSettings.Permission;

/** Who is behind a client: what SLOWLOG and MONITOR say of it, and how far it is trusted. */
public final class Caller {
    public enum Origin {
        /** Code in this process, which owns the store. */
        EMBEDDED,
        /** A connection from this machine. */
        LOCAL,
        REMOTE,
        SCRIPT,
        /** A file being loaded, whose commands are neither counted nor shown. */
        REPLAY,
        /** A client of another store, which has admitted the command and records it. */
        FORWARDED
    }

    private Origin origin = Origin.EMBEDDED;
    private String address = "embedded";
    private String name = "";

    public Origin origin() {
        return origin;
    }

    /** Such as {@code 127.0.0.1:50312}. A script has that of the client which runs it. */
    public String address() {
        return address;
    }

    /** Empty if it has none. */
    public String name() {
        return name;
    }

    public void name(String newName) {
        name = newName;
    }

    public void comesFrom(Origin newOrigin, String newAddress) {
        origin = newOrigin;
        address = newAddress;
    }

    public void runsScriptFor(Caller invoker) {
        comesFrom(Origin.SCRIPT, invoker.address);
        name = invoker.name;
    }

    public void standFor(Caller other) {
        comesFrom(Origin.FORWARDED, other.address);
        name = other.name;
    }

    /** Whether this store counts and shows its commands. */
    boolean isRecorded() {
        return origin != Origin.REPLAY && origin != Origin.FORWARDED;
    }

    public boolean has(Permission permission) {
        return origin == Origin.EMBEDDED
                || origin == Origin.FORWARDED
                || permission == Permission.YES
                || (permission == Permission.LOCAL && origin == Origin.LOCAL);
    }
}
