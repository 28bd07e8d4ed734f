package qbd.engine;

import qbd.Backend;

class JavaShapesTest extends ShapesContract {
    @Override
    protected Backend backend() {
        return Backend.JAVA;
    }
}
