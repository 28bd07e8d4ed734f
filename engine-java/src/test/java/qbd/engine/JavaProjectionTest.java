package qbd.engine;

import qbd.Backend;

class JavaProjectionTest extends ProjectionContract {
    @Override
    protected Backend backend() {
        return Backend.JAVA;
    }
}
