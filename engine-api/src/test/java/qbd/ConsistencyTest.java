package qbd;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;

import java.lang.reflect.Proxy;
import org.junit.jupiter.api.Test;
import qbd.internal.Distribution;

class ConsistencyTest {
    /** M/M/1 at load 1/2, which gives this variance and this for every quantile. */
    private static Consistency claiming(double variance, long quantile) {
        return new Consistency(
                (Distribution) Proxy.newProxyInstance(
                        Distribution.class.getClassLoader(),
                        new Class<?>[] {Distribution.class},
                        (_, method, arguments) -> switch (method.getName()) {
                            case "variance" -> (Object) variance;
                            case "quantile" -> (Object) quantile;
                            case "moment" -> (int) arguments[0] == 1 ? 1.0 : 3.0;
                            default -> Math.pow(0.5, (long) arguments[0] + 1.0);
                        }),
                1e-15);
    }

    @Test
    void aVarianceMustAgreeWithTheMoments() {
        assertEquals(2, claiming(2, 3).variance());
        assertThrows(NotSolvedException.class, () -> claiming(2.000001, 3).variance());
    }

    @Test
    void aQuantileMustAgreeWithTheTailsOnBothSides() {
        assertEquals(3, claiming(2, 3).quantile(0.9));
        assertThrows(NotSolvedException.class, () -> claiming(2, 2).quantile(0.9));
        assertThrows(NotSolvedException.class, () -> claiming(2, 4).quantile(0.9));
    }
}
