package qbd.engine;

import qbd.Backend;

class JavaStructureTest extends StructureContract {
    @Override
    protected Backend backend() {
        return Backend.JAVA;
    }
}
