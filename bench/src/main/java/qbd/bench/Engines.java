package qbd.bench;

import java.util.ServiceLoader;
import qbd.Backend;
import qbd.engine.KernelEngine;
import qbd.spi.Engine;

/** The engines themselves, for timing what lies below {@link qbd.Solver}. */
final class Engines {
    private Engines() {}

    static KernelEngine of(Backend backend) {
        return (KernelEngine) ServiceLoader.load(Engine.class).stream()
                .map(ServiceLoader.Provider::get)
                .filter(each -> each.backend() == backend && each.obstacle().isEmpty())
                .findFirst()
                .orElseThrow();
    }
}
