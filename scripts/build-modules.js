// Compiles the modules in modules-as/ and modules-c/.
