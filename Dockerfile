# `make image` builds this, with the static binary in the context. It pulls nothing, unless
# BASE names an image with what own solvers need, such as an interpreter.
ARG BASE=scratch
FROM $BASE
COPY root/ /
COPY --chown=65532:65532 store/ /store/
USER 65532:65532
ENTRYPOINT ["/gapsweep"]
