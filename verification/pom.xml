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

  <!-- Only a list: none of these has this file as its parent. -->
  <modules>
    <module>libraries</module>
    <module>conformance</module>
    <module>library-fixture</module>
    <module>engine</module>
    <module>benchmarks</module>
    <module>weaving</module>
    <module>managers</module>
    <module>builds</module>
    <module>structure</module>
  </modules>

  <properties>
    <maven.install.skip>true</maven.install.skip>
    <maven.deploy.skip>true</maven.deploy.skip>
  </properties>

  <profiles>
    <profile>
      <id>mutation</id>
      <activation>
        <property>
          <name>mutation</name>
        </property>
      </activation>
      <modules>
        <module>mutation</module>
      </modules>
    </profile>
  </profiles>
</project>
