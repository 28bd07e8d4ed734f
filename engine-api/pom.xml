<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>qbd</groupId>
    <artifactId>qbd-parent</artifactId>
    <version>0.1.0</version>
  </parent>
  <artifactId>qbd-engine-api</artifactId>
  <description>Models, options, solutions and the solver.</description>

</project>
