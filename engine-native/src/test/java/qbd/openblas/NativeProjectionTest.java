package qbd.openblas;

import qbd.Backend;
import qbd.engine.ProjectionContract;

class NativeProjectionTest extends ProjectionContract {
    @Override
    protected Backend backend() {
        return Backend.NATIVE;
    }
}
