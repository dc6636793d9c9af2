FROM python:3.11-slim
RUN apt-get update && apt-get install -y --no-install-recommends libexpat1 libatomic1 && rm -rf /var/lib/apt/lists/*
COPY . /source
RUN pip install --no-cache-dir --constraint /source/constraints.txt /source \
    && rm -r /source \
    && useradd --create-home railkg \
    && install -d -o railkg /data
USER railkg
ENV RAILKG_DATA=/data NUMBA_CACHE_DIR=/home/railkg/numba
# Compile the journey search now, so that a container starts at once.
RUN python -c "from railkg.timetable.planner.search import warm_up; warm_up()"
VOLUME /data
EXPOSE 8000
CMD ["railkg", "serve", "--host", "0.0.0.0"]
