FROM python:3.12-slim

COPY . /source
RUN pip install --no-cache-dir -c /source/constraints.txt /source \
    && rm -r /source \
    && useradd --create-home --uid 10001 outlast \
    && install -d -o outlast -g outlast /data

USER 10001
WORKDIR /home/outlast
ENV OUTLAST_DATA_DIR=/data NUMBA_CACHE_DIR=/data/compiled
# Compiles the solver now, and not at every start. A new volume begins as a copy of /data, so the
# compiled code is found under --read-only too.
RUN for name in couple real-household uk-couple custom-scheme; do \
    outlast example $name | outlast optimize - > /dev/null || exit; done

VOLUME /data
EXPOSE 8000
ENTRYPOINT ["outlast"]
CMD ["serve", "--host", "0.0.0.0", "--port", "8000"]
