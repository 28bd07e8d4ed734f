package qbd.openblas;

import qbd.Backend;
import qbd.engine.StructureContract;

class NativeStructureTest extends StructureContract {
    @Override
    protected Backend backend() {
        return Backend.NATIVE;
    }
}
