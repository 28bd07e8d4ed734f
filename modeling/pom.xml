<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>qbd</groupId>
    <artifactId>qbd-parent</artifactId>
    <version>0.1.0</version>
  </parent>
  <artifactId>qbd-modeling</artifactId>
  <description>Model and matrix files.</description>

  <dependencies>
    <dependency>
      <groupId>qbd</groupId>
      <artifactId>qbd-engine-api</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>com.fasterxml.jackson.core</groupId>
      <artifactId>jackson-core</artifactId>
      <version>${jackson.version}</version>
    </dependency>
  </dependencies>
</project>
