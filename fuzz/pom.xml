<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>io.github.aamatch</groupId>
    <artifactId>aamatch-parent</artifactId>
    <version>1.0.0</version>
  </parent>

  <artifactId>aamatch-fuzz</artifactId>
  <name>aamatch fuzz</name>
  <description>Fuzz targets for every reader, and the replay of their findings.</description>

  <properties>
    <unpublished>true</unpublished>
  </properties>

  <dependencies>
    <dependency>
      <groupId>io.github.aamatch</groupId>
      <artifactId>aamatch-cli</artifactId>
    </dependency>
  </dependencies>

  <profiles>
    <!-- Only bin/fuzz needs Jazzer: the targets are plain static methods. -->
    <profile>
      <id>jazzer</id>
      <dependencies>
        <dependency>
          <groupId>com.code-intelligence</groupId>
          <artifactId>jazzer</artifactId>
          <version>0.30.0</version>
          <scope>runtime</scope>
        </dependency>
      </dependencies>
    </profile>
  </profiles>
</project>
