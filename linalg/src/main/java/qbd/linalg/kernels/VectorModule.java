package qbd.linalg.kernels;

/**
 * The JDK's module with the Vector API. Naming it at the start of a JVM turns off most of the start-up cache, so the command
 * does not. It opens the JDK's own loader of late modules instead, and the module is loaded when a product needs it.
 */
final class VectorModule {
    private static final String NAME = "jdk.incubator.vector";
    private static final String LOADER_PACKAGE = "jdk.internal.module";

    /** The run that makes the start-up cache sets this, since the cache cannot hold a late module's classes. */
    private static volatile boolean failed = Boolean.getBoolean("qbd.training");

    private VectorModule() {}

    /** Whether it is there or can be loaded, without the cost of that. */
    static boolean isAvailable() {
        Module own = VectorModule.class.getModule();
        return (!failed && !own.isNamed() && Object.class.getModule().isExported(LOADER_PACKAGE, own)) || isLoaded();
    }

    private static boolean isLoaded() {
        return ModuleLayer.boot().findModule(NAME).isPresent();
    }

    /** Says whether it can now be used. */
    static boolean load() {
        if (!isLoaded() && isAvailable()) {
            try {
                Class.forName(LOADER_PACKAGE + ".Modules")
                        .getMethod("loadModule", String.class)
                        .invoke(null, NAME);
            } catch (ReflectiveOperationException _) {
                // Scalar code runs, and the report says so.
                failed = true;
            }
        }
        return isAvailable();
    }
}
