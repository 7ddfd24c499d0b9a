# Build from the repository's root: docker build -f docker/Dockerfile -t dtr .
FROM mcr.microsoft.com/dotnet/sdk:10.0 AS build
WORKDIR /source
COPY . .
RUN dotnet publish src/Dtr.Cli --configuration Release --use-current-runtime --no-self-contained --output /app
RUN mkdir /data

# No shell and no package manager.
FROM mcr.microsoft.com/dotnet/aspnet:10.0-noble-chiseled
COPY --from=build /app /app
COPY --from=build --chown=1654:1654 /data /data
USER 1654
WORKDIR /data
EXPOSE 4053 4080
ENTRYPOINT ["dotnet", "/app/dtr.dll"]
CMD ["serve"]
