package dev.inlay.internal.script;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.inlay.api.StoreException;
import dev.inlay.internal.command.Call;
import dev.inlay.internal.config.ScriptSettings;
import dev.inlay.internal.lua.Abort;
import dev.inlay.internal.lua.LuaFailure;
import dev.inlay.internal.lua.LuaText;
import dev.inlay.internal.lua.Machine;
import dev.inlay.internal.platform.MemoryRefusedError;
import dev.inlay.internal.text.Slices;
import dev.inlay.memory.Slice;
import org.luaj.vm2.LuaError;
import org.luaj.vm2.LuaString;
import org.luaj.vm2.LuaTable;
import org.luaj.vm2.LuaValue;

/** A store's Lua environment and its compiled scripts. SCRIPT FLUSH drops both. */
final class Interpreter {
    private static final String CHUNK_NAME = "user_script";

    final ScriptCache cache = new ScriptCache();

    private final ScriptClient client;
    private final Watchdog watchdog;
    private final ScriptSettings settings;
    private final Machine machine = new Machine(this::poll);

    Interpreter(ScriptClient client, Watchdog watchdog, ScriptSettings settings) {
        this.client = client;
        this.watchdog = watchdog;
        this.settings = settings;
        machine.define("redis", new RedisLibrary(machine, client, cache).create());
    }

    Script load(Slice text, boolean stays) {
        byte[] bytes = text.toBytes();
        String sha = cache.shaOf(bytes, 0, bytes.length);
        Script known = cache.find(sha);
        Script script = known != null ? known : compile(sha, new String(bytes, ISO_8859_1));
        if (known == null || stays) {
            cache.add(script, stays, limitBytes());
        }
        return script;
    }

    /** The arguments that are left in the call are the script's. */
    void run(Call call, Script script, Slices keys, boolean readOnly) {
        client.begin(call, script.shebang(), keys, readOnly);
        long mark = call.reply.open();
        machine.begin(limitBytes());
        watchdog.begin();
        try {
            machine.define("KEYS", tableOf(keys));
            machine.define("ARGV", tableOf(call.args.rest()));
            LuaValue result = machine.run(script.chunk());
            new ResultWriter(machine, call.reply, client.isResp3()).write(result, 1);
            noteIfCounted(call, result);
        } catch (LuaFailure e) {
            fail(call, mark, textOf(e.getMessageObject()), script, e.place());
            noteIfCounted(call, e.getMessageObject());
        } catch (Abort e) {
            fail(call, mark, "ERR " + e.getMessage(), script, e.place());
        } catch (MemoryRefusedError e) {
            fail(call, mark, e.errorText(), script, "");
        } catch (LuaError | StackOverflowError | OutOfMemoryError e) {
            fail(call, mark, "ERR " + describe(e), script, "");
        } finally {
            end();
        }
    }

    private Script compile(String sha, String text) {
        Shebang shebang = Shebang.of(text);
        machine.begin(limitBytes());
        watchdog.begin();
        try {
            return new Script(sha, shebang, machine.compile(text.substring(shebang.length()), CHUNK_NAME));
        } catch (LuaError | Abort | StackOverflowError | OutOfMemoryError e) {
            throw new StoreException("ERR Error compiling script (new function): " + describe(e), e);
        } finally {
            end();
        }
    }

    private void end() {
        if (watchdog.end()) {
            client.abandon();
        }
        machine.define("KEYS", LuaValue.FALSE);
        machine.define("ARGV", LuaValue.FALSE);
        machine.end();
    }

    private void poll() {
        String stopReason = watchdog.poll();
        if (stopReason != null) {
            throw machine.abort(stopReason);
        }
    }

    private long limitBytes() {
        return Math.min(settings.memoryLimitBytes, Runtime.getRuntime().maxMemory() / 4);
    }

    private LuaTable tableOf(Slices words) {
        LuaTable table = machine.table(words.count());
        for (int i = 0; i < words.count(); i++) {
            machine.charge(words.get(i).length());
            table.rawset(i + 1, LuaString.valueUsing(words.get(i).toBytes()));
        }
        return table;
    }

    private static void noteIfCounted(Call call, LuaValue value) {
        if (value.istable()
                && value.rawget(Field.ERR).isstring()
                && value.rawget(Field.COUNTED).toboolean()) {
            call.passOnError();
        }
    }

    private static void fail(Call call, long mark, String text, Script script, String place) {
        String where = " script: " + script.sha() + (place.isEmpty() ? "" : ", on @" + place) + ".";
        call.reply.rewind(mark).error(Slice.of((text + where).getBytes(ISO_8859_1)));
    }

    private static String textOf(LuaValue thrown) {
        LuaString text = LuaText.coerce(thrown.istable() ? thrown.rawget(Field.ERR) : thrown);
        if (thrown.istable()) {
            return text == null ? "ERR unknown error" : LuaText.untilNul(text);
        }
        return "ERR " + (text != null ? LuaText.untilNul(text) : thrown.isfunction() ? "function" : thrown.tojstring());
    }

    private static String describe(Throwable failure) {
        if (failure instanceof LuaFailure own) {
            return LuaText.untilNul(own.getMessageObject().checkstring());
        }
        if (failure instanceof StackOverflowError) {
            return "stack overflow: the thread's stack is full";
        }
        return failure instanceof OutOfMemoryError
                ? "not enough memory: the Java heap is full"
                : String.valueOf(failure.getMessage());
    }
}
