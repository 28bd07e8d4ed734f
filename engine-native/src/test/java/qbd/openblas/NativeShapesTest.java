package qbd.openblas;

import qbd.Backend;
import qbd.engine.ShapesContract;

class NativeShapesTest extends ShapesContract {
    @Override
    protected Backend backend() {
        return Backend.NATIVE;
    }
}
