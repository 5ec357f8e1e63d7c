package dev.inlay;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.domain.JavaCodeUnit;
import com.tngtech.archunit.core.domain.JavaModifier;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import dev.inlay.internal.jit.Prefetch;
import dev.inlay.internal.platform.Raw;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.agrona.UnsafeApi;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
    /** Each may use only those before it, which also rules out cycles. */
    private static final List<String> PACKAGES = Stream.of(
                    ".internal.layout",
                    ".internal.jit",
                    ".internal.platform",
                    ".api",
                    ".memory",
                    ".internal.text",
                    ".internal.format",
                    ".internal.table",
                    ".struct",
                    ".internal.bridge",
                    ".internal.config",
                    ".internal.type",
                    ".internal.keyspace",
                    ".internal.operation",
                    ".internal.reader",
                    ".internal.disk",
                    ".internal.rdb",
                    ".internal.inspect",
                    ".internal.command",
                    ".internal.admin",
                    ".internal.lua",
                    ".internal.script",
                    ".internal.store",
                    ".internal.aof",
                    ".internal.persistence",
                    ".internal.net",
                    ".internal.replication",
                    ".internal.partition",
                    "")
            .map(suffix -> "dev.inlay" + suffix)
            .toList();

    private static final Pattern TEST_CLASSES = Pattern.compile(".*/target/.*test[^/]*/dev/inlay/.*");
    private static final JavaClasses ENGINE = new ClassFileImporter()
            .withImportOption(location -> !location.matches(TEST_CLASSES))
            .importPackages("dev.inlay");

    @Test
    void eachPackageUsesOnlyThoseAboveIt() {
        assertThat(ENGINE.stream().map(JavaClass::getPackageName).distinct()).isSubsetOf(PACKAGES);
        for (int i = 0; i < PACKAGES.size() - 1; i++) {
            noClasses()
                    .that()
                    .resideInAPackage(PACKAGES.get(i))
                    .should()
                    .dependOnClassesThat()
                    .resideInAnyPackage(PACKAGES.subList(i + 1, PACKAGES.size()).toArray(String[]::new))
                    .allowEmptyShould(true)
                    .check(ENGINE);
        }
    }

    @Test
    void onlyMemoryAndRawTouchRawMemory() {
        noClasses()
                .that()
                .haveNameNotMatching("dev\\.inlay\\.memory\\.Memory(\\$.*)?")
                .and()
                .doNotBelongToAnyOf(Prefetch.class, Raw.class)
                .should()
                .accessClassesThat()
                .belongToAnyOf(UnsafeApi.class)
                .check(ENGINE);
    }

    @Test
    void aPrefetchOnlyLoadsOrAddsZero() {
        assertThat(ENGINE.get(Prefetch.class).getMethodCallsFromSelf())
                .extracting(call -> call.getTarget().getFullName())
                .containsExactlyInAnyOrder(
                        "org.agrona.UnsafeApi.getByte(long)",
                        "org.agrona.UnsafeApi.getInt(long)",
                        "org.agrona.UnsafeApi.getAndAddLong(java.lang.Object, long, long)");
    }

    @Test
    void nothingPromisedToUsersMentionsAnInternalType() {
        Stream<JavaCodeUnit> promised = ENGINE.stream()
                .filter(type -> !isInternal(type) && type.getModifiers().contains(JavaModifier.PUBLIC))
                .flatMap(type -> type.getCodeUnits().stream())
                .filter(method -> method.getModifiers().contains(JavaModifier.PUBLIC));
        assertThat(promised)
                .isNotEmpty()
                .noneMatch(method -> isInternal(method.getRawReturnType())
                        || method.getRawParameterTypes().stream().anyMatch(ArchitectureTest::isInternal));
    }

    private static boolean isInternal(JavaClass type) {
        return type.getPackageName().startsWith("dev.inlay.internal");
    }
}
