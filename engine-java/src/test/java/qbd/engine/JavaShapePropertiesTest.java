package qbd.engine;

import qbd.Backend;

class JavaShapePropertiesTest extends ShapePropertiesContract {
    @Override
    protected Backend backend() {
        return Backend.JAVA;
    }
}
