<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>dev.txweave</groupId>
    <artifactId>txweave</artifactId>
    <version>0.2.0</version>
  </parent>

  <artifactId>txweave-verification</artifactId>
  <packaging>pom</packaging>
  <description>What spans modules and is not shipped.</description>

  <!--
    Only a list: none of these has this file as its parent. They are apart for their class paths: the integrations'
    tests need the fixture, the benchmarks weave Spring's aspects, the starter changes what counts as annotated, and the
    builds see only what a user gets.
  -->
  <modules>
    <module>fixture</module>
    <module>tests</module>
    <module>spring</module>
    <module>benchmarks</module>
    <module>spring-benchmarks</module>
    <module>builds</module>
  </modules>

  <properties>
    <maven.install.skip>true</maven.install.skip>
    <maven.deploy.skip>true</maven.deploy.skip>
  </properties>
</project>
