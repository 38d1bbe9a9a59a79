<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>dev.txweave</groupId>
    <artifactId>txweave-spring</artifactId>
    <version>0.2.0</version>
  </parent>

  <artifactId>txweave-spring-boot3</artifactId>
  <description>The starter's tests on Spring Boot 3.5, with the same jar.</description>

  <!-- What the root POM manages would win over Boot's own choice, so that is repeated here. -->
  <properties>
    <spring-boot.version>3.5.16</spring-boot.version>
    <spring.version>6.2.19</spring.version>
    <micrometer.version>1.15.12</micrometer.version>
    <mybatis-starter.version>3.0.5</mybatis-starter.version>
  </properties>

  <dependencyManagement>
    <dependencies>
      <dependency>
        <groupId>org.hibernate.orm</groupId>
        <artifactId>hibernate-core</artifactId>
        <version>6.6.53.Final</version>
      </dependency>
      <dependency>
        <groupId>com.zaxxer</groupId>
        <artifactId>HikariCP</artifactId>
        <version>6.3.3</version>
      </dependency>
      <dependency>
        <groupId>com.h2database</groupId>
        <artifactId>h2</artifactId>
        <version>2.3.232</version>
      </dependency>
      <dependency>
        <groupId>org.mariadb.jdbc</groupId>
        <artifactId>mariadb-java-client</artifactId>
        <version>3.5.8</version>
      </dependency>
      <dependency>
        <groupId>org.mybatis</groupId>
        <artifactId>mybatis</artifactId>
        <version>3.5.19</version>
      </dependency>
    </dependencies>
  </dependencyManagement>
</project>
