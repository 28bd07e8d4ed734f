package qbd.openblas;

import qbd.Backend;
import qbd.engine.ShapePropertiesContract;

class NativeShapePropertiesTest extends ShapePropertiesContract {
    @Override
    protected Backend backend() {
        return Backend.NATIVE;
    }
}
