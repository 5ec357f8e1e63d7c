package dev.inlay.internal.type;

import static dev.inlay.internal.bridge.Bridge.require;
import static dev.inlay.internal.type.StreamValue.LAST_ID;
import static dev.inlay.internal.type.StreamValue.LENGTH;
import static dev.inlay.internal.type.StreamValue.RAX;

import dev.inlay.struct.Rax;

/** The rules that a stream's trees, nodes and counters keep together. */
final class StreamCheck {
    private StreamCheck() {}

    static void run(StreamValue stream, StreamNode node, Rax groups) {
        Rax nodes = stream.nodes();
        nodes.verify();
        StreamId previous = new StreamId();
        long count = 0;
        for (long listpack = nodes.first(); listpack != 0; listpack = nodes.higher(nodes.key())) {
            node.wrap(listpack, nodes.key()).verify();
            require(count == 0 || node.master().compareTo(previous) > 0, "stream", RAX, "two nodes overlap");
            for (node.beforeFirst(); node.next(); ) {
                if (!node.isDeleted()) {
                    require(count++ == 0 || node.id().compareTo(previous) > 0, "stream", RAX, "IDs do not ascend");
                    previous.set(node.id());
                }
            }
        }
        require(count == stream.length(), "stream", LENGTH, "length is not the number of entries");
        require(stream.lastId().compareTo(previous) >= 0, "stream", LAST_ID, "an entry has a greater ID");
        if (groups.address() != 0) {
            groups.verify();
        }
        for (boolean found = stream.firstGroup(); found; found = stream.nextGroup()) {
            stream.group().verify();
        }
    }
}
