package dev.inlay.internal.replication;

import dev.inlay.internal.config.Endpoint;
import java.io.IOException;
import java.nio.channels.ClosedChannelException;
import java.util.List;
import org.agrona.CloseHelper;
import org.jspecify.annotations.Nullable;

/** One Sentinel, and a connection to it that is kept between questions. Another thread may {@link #close} it. */
final class Sentinel implements AutoCloseable {
    /** Where a Sentinel believes the master to be. Each failover has a higher epoch than those before it. */
    record Opinion(Endpoint master, long epoch) {}

    private static final long TIMEOUT_MILLIS = 2000;

    private final Endpoint address;
    private final Login login;
    private volatile @Nullable Wire wire;
    private volatile boolean closed;

    Sentinel(Endpoint address, Login login) {
        this.address = address;
        this.login = login;
    }

    Opinion ask(String masterName) throws IOException {
        try {
            Wire open = wire;
            return ask(open == null ? connect() : open, masterName);
        } catch (IOException | RuntimeException | Error e) {
            CloseHelper.quietClose(wire);
            wire = null;
            throw e;
        }
    }

    @Override
    public void close() {
        closed = true;
        CloseHelper.quietClose(wire);
    }

    @Override
    public String toString() {
        return "Sentinel " + address;
    }

    /**
     * The first reply keeps the old address until a failover's last step, though it has the new epoch. So the address is
     * asked for apart, and second, lest an old one be paired with a new epoch.
     */
    private static Opinion ask(Wire open, String masterName) throws IOException {
        open.restartTimeout();
        List<String> fields = FlatReply.to(open, "SENTINEL", "MASTER", masterName);
        List<String> place = FlatReply.to(open, "SENTINEL", "GET-MASTER-ADDR-BY-NAME", masterName);
        try {
            return new Opinion(
                    new Endpoint(place.get(0), Integer.parseInt(place.get(1))),
                    Long.parseLong(fields.get(fields.lastIndexOf("config-epoch") + 1)));
        } catch (IllegalArgumentException | IndexOutOfBoundsException e) {
            throw new IOException("it gave no address and epoch for the master", e);
        }
    }

    private Wire connect() throws IOException {
        Wire opened = new Wire(() -> TIMEOUT_MILLIS, "the limit for a Sentinel");
        wire = opened;
        if (closed) {
            throw new ClosedChannelException();
        }
        opened.connect(address);
        login.performOn(opened);
        return opened;
    }
}
