package dev.inlay.internal.command;

import java.util.Set;

/**
 * A property of commands that COMMAND reports, and the commands that have it, in the order that Redis 7.0 reports them.
 * {@code client|*} stands for every subcommand but HELP. What follows from a row's access or keys is not here.
 */
public enum Flag {
    /** For operators. MONITOR does not show it. */
    ADMIN("""
            acl|deluser acl|dryrun acl|getuser acl|list acl|load acl|save acl|setuser acl|users
            bgrewriteaof bgsave client|kill client|list client|no-evict client|pause client|unblock client|unpause
            config|* debug latency|* module|* monitor pfdebug pfselftest psync replconf replicaof save shutdown
            slaveof slowlog|* sync
            """),
    PUBSUB("""
            psubscribe publish pubsub|* punsubscribe spublish ssubscribe subscribe sunsubscribe unsubscribe
            """),
    /** A script may not call it. */
    NOSCRIPT("""
            acl|*
            auth bgrewriteaof bgsave blmove blpop brpop brpoplpush bzpopmax bzpopmin client|* config|* debug discard
            eval eval_ro evalsha evalsha_ro exec fcall fcall_ro function|* hello latency|* module|* monitor multi
            psubscribe psync punsubscribe quit replconf replicaof reset role save script|* shutdown slaveof
            ssubscribe subscribe sunsubscribe sync unsubscribe unwatch wait watch
            """),
    BLOCKING("blmove blmpop blpop brpop brpoplpush bzmpop bzpopmax bzpopmin xread xreadgroup"),
    /** Allowed while data is being loaded. */
    LOADING("""
            acl|*
            auth client|* command command|* config|* debug discard echo exec hello info lastsave latency|* monitor
            multi psubscribe publish pubsub|* punsubscribe quit readonly readwrite replconf reset role select
            shutdown slowlog|* spublish ssubscribe subscribe sunsubscribe time unsubscribe unwatch watch
            """),
    /** Allowed on a replica that has lost its master and serves no stale data. */
    STALE("""
            acl|*
            auth client|* command command|* config|* debug discard echo eval eval_ro evalsha evalsha_ro exec fcall
            fcall_ro hello info lastsave latency|* monitor multi psubscribe publish pubsub|* punsubscribe quit
            readonly readwrite replconf replicaof reset role script|load select shutdown slaveof slowlog|* spublish
            ssubscribe subscribe sunsubscribe time unsubscribe unwatch watch
            """),
    /** MONITOR shows it before the commands that it runs, not after. */
    SKIP_MONITOR("eval eval_ro evalsha evalsha_ro fcall fcall_ro"),
    SKIP_SLOWLOG("exec"),
    /** A cluster would let it reach a slot that is being imported. */
    ASKING("restore-asking"),
    /** Takes constant or logarithmic time. */
    FAST("""
            append asking auth bitfield_ro bzpopmax bzpopmin dbsize decr decrby discard echo exists expire expireat
            expiretime get getbit getdel getex getset hdel hello hexists hget hincrby hincrbyfloat hlen hmget hmset
            hset hsetnx hstrlen incr incrby incrbyfloat lastsave llen lolwut lpop lpush lpushx mget move multi
            persist pexpire pexpireat pexpiretime pfadd ping pttl publish quit readonly readwrite renamenx reset role
            rpop rpush rpushx sadd scard select setnx sismember smismember smove spop spublish srem strlen swapdb
            time touch ttl type unlink unwatch watch xack xadd xautoclaim xclaim xdel xlen xsetid zadd zcard zcount
            zincrby zlexcount zmscore zpopmax zpopmin zrank zrem zrevrank zscore
            """),
    /** Allowed before AUTH. */
    NO_AUTH("auth hello quit reset"),
    NO_MANDATORY_KEYS("eval eval_ro evalsha evalsha_ro fcall fcall_ro"),
    NO_ASYNC_LOADING("module|load module|loadex module|unload bgrewriteaof bgsave psync replicaof save slaveof sync"),
    /** Refused inside a transaction. */
    NO_MULTI("psync save shutdown sync"),
    /** Allowed while a script is overrunning. */
    ALLOW_BUSY("""
            auth discard function|kill function|stats hello multi quit replconf reset script|kill shutdown unwatch
            watch
            """),
    /** Needs {@code enable-debug-command}. COMMAND does not report it. */
    PROTECTED("debug");

    /** Kept with the flags, since every call asks. */
    static final int SUBCOMMAND_BIT = Integer.MIN_VALUE;

    @SuppressWarnings("ImmutableEnumChecker") // Set.of is immutable.
    private final Set<String> commands;

    Flag(String commands) {
        this.commands = Set.of(commands.strip().split("\\s+"));
    }

    @SuppressWarnings("EnumOrdinal") // The bits never leave the process.
    int bit() {
        return 1 << ordinal();
    }

    static int bitsOf(String command) {
        if (command.endsWith("|help")) {
            return SUBCOMMAND_BIT | LOADING.bit() | STALE.bit();
        }
        String family = command.substring(0, command.indexOf('|') + 1) + "*";
        int bits = command.contains("|") ? SUBCOMMAND_BIT : 0;
        for (Flag flag : values()) {
            bits |= flag.commands.contains(command) || flag.commands.contains(family) ? flag.bit() : 0;
        }
        return bits;
    }
}
