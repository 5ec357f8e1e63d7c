package dev.inlay.internal.replication;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.TimeUnit.NANOSECONDS;

import dev.inlay.internal.command.RespWriter;
import dev.inlay.internal.config.Endpoint;
import dev.inlay.internal.text.ByteSink;
import dev.inlay.memory.Slice;
import java.io.EOFException;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.SocketTimeoutException;
import java.net.StandardSocketOptions;
import java.net.UnknownHostException;
import java.nio.ByteBuffer;
import java.nio.channels.CancelledKeyException;
import java.nio.channels.ClosedChannelException;
import java.nio.channels.ClosedSelectorException;
import java.nio.channels.SelectionKey;
import java.nio.channels.Selector;
import java.nio.channels.SocketChannel;
import java.nio.channels.UnsupportedAddressTypeException;
import java.util.Objects;
import java.util.function.LongSupplier;
import org.agrona.CloseHelper;
import org.jspecify.annotations.Nullable;

/**
 * One outgoing connection, for one thread, on which no wait outlasts the other end's silence by more than a timeout.
 * Reading and writing make no garbage. Another thread may {@link #close} it.
 */
final class Wire implements AutoCloseable {
    private static final int BUFFER_BYTES = 128 * 1024;
    private static final int RETAINED_REQUEST_BYTES = 256 * 1024;
    private static final int MAX_LINE_BYTES = 4096;
    private static final long POLL_MILLIS = 100;

    private final Selector selector;
    private final SocketChannel channel;
    private final SelectionKey key;
    private final LongSupplier timeoutMillis;
    private final String timeoutName;
    private final ByteBuffer inbox = ByteBuffer.allocate(BUFFER_BYTES).limit(0);
    private final RespWriter request = new RespWriter();
    private final Slice taken = new Slice();
    private ByteBuffer outbox = ByteBuffer.allocate(0);
    private @Nullable InetAddress localAddress;
    private volatile long heardAtNanos = System.nanoTime();
    private volatile long receivedBytes;

    /** The timeout's name is for the message that says that it ran out. */
    Wire(LongSupplier timeoutMillis, String timeoutName) throws IOException {
        this.timeoutMillis = timeoutMillis;
        this.timeoutName = timeoutName;
        this.selector = Selector.open();
        SocketChannel opened = null;
        try {
            opened = SocketChannel.open();
            this.key = opened.configureBlocking(false).register(selector, 0);
        } catch (IOException e) {
            CloseHelper.quietCloseAll(opened, selector);
            throw e;
        }
        this.channel = opened;
    }

    void connect(Endpoint endpoint) throws IOException {
        InetSocketAddress address = new InetSocketAddress(endpoint.host(), endpoint.port());
        if (address.isUnresolved()) {
            throw new UnknownHostException("unknown host");
        }
        connect(address);
    }

    void connect(InetSocketAddress address) throws IOException {
        channel.setOption(StandardSocketOptions.TCP_NODELAY, true);
        restartTimeout();
        try {
            for (boolean done = channel.connect(address); !done; done = channel.finishConnect()) {
                await(SelectionKey.OP_CONNECT);
            }
        } catch (UnsupportedAddressTypeException e) {
            throw new IOException("this JVM cannot reach that kind of address", e);
        }
        localAddress = ((InetSocketAddress) channel.getLocalAddress()).getAddress();
    }

    /** Once it has connected. */
    InetAddress localAddress() {
        return Objects.requireNonNull(localAddress);
    }

    InetSocketAddress remoteAddress() throws IOException {
        return (InetSocketAddress) channel.getRemoteAddress();
    }

    /** For a new request, after a silence in which nothing was expected. */
    void restartTimeout() {
        heardAtNanos = System.nanoTime();
    }

    long heardAtNanos() {
        return heardAtNanos;
    }

    long receivedBytes() {
        return receivedBytes;
    }

    /** Write a command here, and then {@link #flush}. */
    RespWriter request() {
        return request;
    }

    void send(String... words) throws IOException {
        request.array(words.length);
        for (String word : words) {
            request.bulk(word);
        }
        flush();
    }

    @SuppressWarnings({"ReferenceEquality", "ByteBufferBackingArray"})
    void flush() throws IOException {
        ByteSink bytes = request.bytes();
        if (outbox.array() != bytes.array()) {
            outbox = ByteBuffer.wrap(bytes.array());
        }
        // A piece at a time, since each write first copies all that it is offered to native memory.
        for (outbox.clear(); outbox.position() < bytes.length(); ) {
            outbox.limit(outbox.position() + Math.min(BUFFER_BYTES, bytes.length() - outbox.position()));
            if (channel.write(outbox) == 0) {
                await(SelectionKey.OP_WRITE);
            } else if (outbox.position() < bytes.length()) {
                restartTimeout();
            }
        }
        if (bytes.clear().capacity() > RETAINED_REQUEST_BYTES) {
            bytes.trim(RETAINED_REQUEST_BYTES);
            outbox = ByteBuffer.allocate(0);
        }
    }

    /** The next line that is not empty, without its end: a master that is busy sends empty ones. */
    String readLine() throws IOException {
        ByteSink line = new ByteSink();
        for (int next; (next = take(1).getByte(0)) != '\n' || line.length() == 0; ) {
            if (line.length() == MAX_LINE_BYTES) {
                throw new IOException("a reply's line is longer than " + MAX_LINE_BYTES + " bytes");
            }
            if (next != '\r' && next != '\n') {
                line.putByte(next);
            }
        }
        return new String(line.array(), 0, line.length(), UTF_8);
    }

    /** Waits for at least one byte. They are valid until the next read. */
    Slice take(int maxBytes) throws IOException {
        Slice bytes = poll(maxBytes);
        while (bytes.length() == 0) {
            bytes = poll(maxBytes);
        }
        return bytes;
    }

    /** As {@link #take}, but gives up after a moment, with no bytes. */
    @SuppressWarnings("ByteBufferBackingArray")
    Slice poll(int maxBytes) throws IOException {
        if (!inbox.hasRemaining() && !receive()) {
            await(SelectionKey.OP_READ);
            receive();
        }
        taken.wrap(inbox.array(), inbox.position(), Math.min(maxBytes, inbox.remaining()));
        inbox.position(inbox.position() + taken.length());
        return taken;
    }

    @Override
    public void close() {
        CloseHelper.quietClose(channel);
        CloseHelper.quietClose(selector);
    }

    private boolean receive() throws IOException {
        int countBytes = channel.read(inbox.clear());
        inbox.flip();
        if (countBytes < 0) {
            throw new EOFException("the connection was closed");
        }
        if (countBytes > 0) {
            heardAtNanos = System.nanoTime();
            receivedBytes = receivedBytes() + countBytes;
        }
        return countBytes > 0;
    }

    private void await(int operation) throws IOException {
        long limitMillis = timeoutMillis.getAsLong();
        long leftMillis = limitMillis - NANOSECONDS.toMillis(System.nanoTime() - heardAtNanos);
        if (leftMillis <= 0) {
            String limit = limitMillis % 1000 == 0 ? limitMillis / 1000 + " s" : limitMillis + " ms";
            throw new SocketTimeoutException("nothing came for " + limit + " (" + timeoutName + ")");
        }
        // An interrupt would keep the selector from sleeping. It is put back, since MIGRATE runs on a caller's thread.
        boolean interrupted = Thread.interrupted();
        try {
            key.interestOps(operation);
            selector.select(ready -> {}, Math.min(POLL_MILLIS, leftMillis));
        } catch (ClosedSelectorException | CancelledKeyException e) {
            throw (IOException) new ClosedChannelException().initCause(e);
        } finally {
            if (interrupted) {
                Thread.currentThread().interrupt();
            }
        }
    }
}
