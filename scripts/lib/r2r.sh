# shellcheck shell=bash

# prepare_r2r ROOT OUTPUT REVISION: readies the build of r2r in cargo's folder OUTPUT, such as target/debug.
# REVISION is any word that changes when the messages do.
prepare_r2r() {
    # r2r misses edits to messages, but not to this list, and it skips names that are no package.
    IDL_PACKAGE_FILTER=$(tr '\n' ';' <"$1/ros/cordon/interfaces.txt")revision_$3
    export IDL_PACKAGE_FILTER
    # When its build script runs again and finds its own cache, it leaves out simulated time.
    rm -f "$2"/build/r2r-*/out/*/done
}
