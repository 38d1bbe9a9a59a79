<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>dev.txweave</groupId>
    <artifactId>txweave</artifactId>
    <version>0.2.0</version>
  </parent>

  <artifactId>txweave-samples</artifactId>
  <packaging>pom</packaging>
  <description>Stand-alone projects that a user can copy out.</description>

  <!-- Only a list: none of these has this file as its parent. -->
  <modules>
    <module>bank</module>
    <module>orders</module>
    <module>two-databases</module>
    <module>load-time</module>
    <module>spring-boot</module>
    <module>multi-module</module>
    <module>reactive</module>
  </modules>

  <properties>
    <maven.install.skip>true</maven.install.skip>
    <maven.deploy.skip>true</maven.deploy.skip>
  </properties>
</project>
