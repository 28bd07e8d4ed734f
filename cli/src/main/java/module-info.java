import org.jspecify.annotations.NullMarked;

/** The {@code qbd} command. */
@NullMarked
module qbd.cli {
    requires qbd.modeling;
    requires com.fasterxml.jackson.core;
    requires info.picocli;

    opens qbd.cli to
            info.picocli;
}
