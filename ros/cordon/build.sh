#!/usr/bin/env bash
# build.sh CARGO TARGET_DIR: colcon's release build of the programs. It writes nothing into the source folder.
set -euo pipefail
cd -P "$(dirname "${BASH_SOURCE[0]}")/../.."
# shellcheck source=scripts/lib/r2r.sh
source scripts/lib/r2r.sh

prepare_r2r . "$2/release" "$(cat msg/msg/* | sha256sum | cut -c-16)"
# colcon shows standard error as trouble, so cargo keeps its progress to itself.
exec "$1" build --release --locked --workspace --target-dir "$2" --quiet
