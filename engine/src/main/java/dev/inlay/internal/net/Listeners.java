package dev.inlay.internal.net;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.inlay.api.StoreException;
import dev.inlay.internal.config.ServerSettings;
import dev.inlay.internal.store.Frame;
import dev.inlay.internal.store.ServerGate;
import java.io.IOException;
import java.net.BindException;
import java.net.Inet4Address;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ProtocolFamily;
import java.net.SocketAddress;
import java.net.StandardProtocolFamily;
import java.net.StandardSocketOptions;
import java.nio.ByteBuffer;
import java.nio.channels.SelectionKey;
import java.nio.channels.Selector;
import java.nio.channels.ServerSocketChannel;
import java.nio.channels.SocketChannel;
import java.util.ArrayList;
import java.util.List;
import jdk.net.ExtendedSocketOptions;
import org.agrona.CloseHelper;
import org.jspecify.annotations.Nullable;

/** The listening sockets, which turn clients into connections or turn them away. */
final class Listeners {
    private static final int MAX_ACCEPTS_PER_TURN = 1000;
    private static final int KEEPALIVE_PROBES = 3;
    private static final int MAX_KEEPALIVE_SECONDS = Short.MAX_VALUE;

    private final ServerGate gate;
    private final ServerSettings settings;
    private final Selector selector;
    private final Connections all;
    private final List<SelectionKey> keys = new ArrayList<>();
    private final List<String> addresses = new ArrayList<>();
    private final List<InetAddress> hosts = new ArrayList<>();
    private @Nullable UnixSocketFile unixSocket;
    private int port;
    private boolean resting;

    Listeners(ServerGate gate, ServerSettings settings, Selector selector, Connections all) {
        this.gate = gate;
        this.settings = settings;
        this.selector = selector;
        this.all = all;
    }

    /** 0 if there is only a Unix socket. */
    int port() {
        return port;
    }

    List<String> addresses() {
        return List.copyOf(addresses);
    }

    /** Whether it listens on this address of the machine. Makes no garbage. */
    boolean listensAt(InetAddress address) {
        for (int i = 0; i < hosts.size(); i++) {
            InetAddress host = hosts.get(i);
            // Java's IPv6 wildcard takes IPv4 as well.
            boolean takesFamily = address instanceof Inet4Address || !(host instanceof Inet4Address);
            if (host.equals(address) || (host.isAnyLocalAddress() && takesFamily)) {
                return true;
            }
        }
        return false;
    }

    /** Listens on each {@code bind} address. The port 0 is any that is free. */
    void listenOnTcp(int wantedPort) {
        port = wantedPort;
        for (String entry : settings.bind) {
            boolean optional = entry.startsWith("-");
            String host = optional ? entry.substring(1) : entry;
            try {
                listenOn(host);
            } catch (IOException | UnsupportedOperationException e) {
                if (!optional || (wantedPort != 0 && isInUse(e))) {
                    throw failure(host + " port " + port, e);
                }
            }
        }
        port = keys.isEmpty() ? 0 : port;
    }

    void listenOnUnixSocket() {
        if (settings.unixSocket.isEmpty()) {
            return;
        }
        try {
            UnixSocketFile file = new UnixSocketFile(settings.unixSocket);
            listen(StandardProtocolFamily.UNIX, file.vacate());
            unixSocket = file;
            file.permit(settings.unixSocketPermissions);
            addresses.add(settings.unixSocket);
        } catch (IOException | IllegalArgumentException e) {
            throw failure(settings.unixSocket, e);
        }
    }

    void accept(SelectionKey key) {
        try {
            SocketChannel channel;
            for (int i = 0;
                    i < MAX_ACCEPTS_PER_TURN && (channel = channelOf(key).accept()) != null;
                    i++) {
                admitOrClose(channel);
            }
        } catch (IOException e) {
            // Most likely there are no file descriptors left. The client stays queued, and would keep the reactor
            // spinning.
            Network.warnRarely("cannot accept a connection: " + e.getMessage());
            key.interestOps(0);
            resting = true;
        }
    }

    /** Tries again to accept, if that had failed. */
    void resume() {
        if (resting) {
            resting = false;
            keys.forEach(key -> key.interestOps(SelectionKey.OP_ACCEPT));
        }
    }

    void close() {
        keys.forEach(key -> CloseHelper.quietClose(key.channel()));
        if (unixSocket != null) {
            unixSocket.delete();
        }
    }

    private void listenOn(String host) throws IOException {
        InetAddress address = InetAddress.getByName(host.equals("*") ? "0.0.0.0" : host.equals("::*") ? "::" : host);
        boolean isIpv4 = address instanceof Inet4Address;
        if (!isIpv4 && address.isAnyLocalAddress()) {
            giveWayToIpv6Wildcard();
        }
        ServerSocketChannel channel = listen(
                isIpv4 ? StandardProtocolFamily.INET : StandardProtocolFamily.INET6,
                new InetSocketAddress(address, port));
        InetSocketAddress bound = (InetSocketAddress) channel.getLocalAddress();
        port = bound.getPort();
        hosts.add(address);
        addresses.add(Peer.spell(bound));
    }

    /** Java cannot keep IPv4 clients from the IPv6 wildcard, so that may only replace the IPv4 wildcard. */
    private void giveWayToIpv6Wildcard() throws IOException {
        if (!addresses.equals(List.of("0.0.0.0:" + port))) {
            throw new IOException("every IPv6 address would bring every IPv4 address with it; write: bind * ::*");
        }
        // Throws where there is no IPv6.
        ServerSocketChannel.open(StandardProtocolFamily.INET6).close();
        keys.remove(0).channel().close();
        addresses.clear();
        // A registered socket is not really closed before the next selection.
        selector.selectNow();
    }

    private ServerSocketChannel listen(ProtocolFamily family, SocketAddress address) throws IOException {
        ServerSocketChannel channel = ServerSocketChannel.open(family);
        try {
            channel.bind(address, settings.tcpBacklog).configureBlocking(false);
            keys.add(channel.register(selector, SelectionKey.OP_ACCEPT));
            return channel;
        } catch (IOException | RuntimeException e) {
            CloseHelper.quietClose(channel);
            throw e;
        }
    }

    private void admitOrClose(SocketChannel channel) {
        try {
            channel.configureBlocking(false);
            Peer peer = Peer.of(channel);
            if (!peer.isUnix()) {
                tune(channel);
            }
            String refusal = admit(channel, peer);
            if (refusal != null) {
                channel.write(ByteBuffer.wrap(("-" + refusal + "\r\n").getBytes(US_ASCII)));
                channel.close();
            }
        } catch (IOException clientIsGone) {
            CloseHelper.quietClose(channel);
        } catch (RuntimeException | Error e) {
            // Or its key would stay in the selector with no connection to serve it.
            CloseHelper.quietClose(channel);
            throw e;
        }
    }

    /** Returns null, or why not. */
    private @Nullable String admit(SocketChannel channel, Peer peer) throws IOException {
        Frame frame = gate.enter();
        if (frame == null) {
            return "ERR the store is closed";
        }
        try {
            if (all.count() >= settings.maxClients || all.guard().turnsAway(peer)) {
                all.traffic.rejectedCount++;
                return all.guard().turnsAway(peer) ? Guard.PROTECTED : "ERR max number of clients reached";
            }
            SelectionKey key = channel.register(selector, SelectionKey.OP_READ);
            key.attach(all.add(new Wire(channel, key, peer, all.traffic), frame.ops));
            return null;
        } finally {
            gate.exit();
        }
    }

    private void tune(SocketChannel channel) throws IOException {
        channel.setOption(StandardSocketOptions.TCP_NODELAY, true);
        int seconds = Math.min(settings.keepaliveSeconds, MAX_KEEPALIVE_SECONDS);
        if (seconds > 0) {
            channel.setOption(StandardSocketOptions.SO_KEEPALIVE, true);
            if (channel.supportedOptions().contains(ExtendedSocketOptions.TCP_KEEPIDLE)) {
                channel.setOption(ExtendedSocketOptions.TCP_KEEPIDLE, seconds)
                        .setOption(ExtendedSocketOptions.TCP_KEEPINTERVAL, Math.max(1, seconds / KEEPALIVE_PROBES))
                        .setOption(ExtendedSocketOptions.TCP_KEEPCOUNT, KEEPALIVE_PROBES);
            }
        }
    }

    private static ServerSocketChannel channelOf(SelectionKey key) {
        return (ServerSocketChannel) key.channel();
    }

    private static boolean isInUse(Exception e) {
        return e instanceof BindException && String.valueOf(e.getMessage()).contains("in use");
    }

    private static StoreException failure(String where, Exception cause) {
        return new StoreException("ERR cannot listen on " + where + ": " + cause.getMessage(), cause);
    }
}
