<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>io.github.aamatch</groupId>
    <artifactId>aamatch-parent</artifactId>
    <version>1.0.0</version>
  </parent>

  <artifactId>aamatch-pack</artifactId>
  <name>aamatch pack</name>
  <description>The policy compiler, and the reader and writer of the kernel's packed stream.</description>

  <dependencies>
    <dependency>
      <groupId>io.github.aamatch</groupId>
      <artifactId>aamatch-match</artifactId>
    </dependency>
    <dependency>
      <groupId>org.apache.commons</groupId>
      <artifactId>commons-compress</artifactId>
      <optional>true</optional>
    </dependency>
    <dependency>
      <groupId>org.tukaani</groupId>
      <artifactId>xz</artifactId>
      <optional>true</optional>
    </dependency>
    <dependency>
      <groupId>com.github.luben</groupId>
      <artifactId>zstd-jni</artifactId>
      <optional>true</optional>
    </dependency>
  </dependencies>
</project>
