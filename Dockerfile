# `make image` builds this, with the static binary in the context. It pulls nothing.
FROM scratch
COPY root/ /
COPY --chown=65532:65532 store/ /store/
USER 65532:65532
ENTRYPOINT ["/gapsweep"]
