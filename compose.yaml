# The scheduler with PostgreSQL. Put POSTGRES_PASSWORD and any PRISM_* settings in .env beside this file.
services:
  prism:
    build: .
    restart: unless-stopped
    init: true
    read_only: true
    tmpfs: [/tmp]
    env_file: .env
    environment:
      # The password stays out of the URL, where some characters would need escaping.
      PRISM_DATABASE_URL: postgresql://prism@db/prism
      PGPASSWORD: ${POSTGRES_PASSWORD:?put POSTGRES_PASSWORD in .env}
    volumes: ["home:/data"]
    depends_on:
      db: {condition: service_healthy}
    logging: &bounded
      driver: json-file
      options: {max-size: 10m, max-file: "5"}

  db:
    image: postgres:15
    restart: unless-stopped
    environment:
      POSTGRES_USER: prism
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?put POSTGRES_PASSWORD in .env}
    volumes: ["database:/var/lib/postgresql/data"]
    healthcheck:
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, prism]
      interval: 10s
      retries: 6
    logging: *bounded

volumes:
  home:
  database:
