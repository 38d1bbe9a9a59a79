<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>dev.txweave</groupId>
    <artifactId>txweave</artifactId>
    <version>0.2.0</version>
  </parent>

  <artifactId>txweave-integrations</artifactId>
  <packaging>pom</packaging>
  <description>One small optional module for each outside library.</description>

  <!-- Only a list: none of these has this file as its parent. -->
  <modules>
    <module>tx-spring-boot-starter</module>
    <module>tx-jdbi</module>
    <module>tx-jooq</module>
    <module>tx-junit</module>
    <module>tx-micrometer</module>
    <module>tx-mybatis</module>
    <module>tx-jpa</module>
    <module>tx-jta</module>
    <module>tx-r2dbc</module>
    <module>tx-kotlin</module>
  </modules>

  <properties>
    <maven.install.skip>true</maven.install.skip>
    <maven.deploy.skip>true</maven.deploy.skip>
  </properties>
</project>
