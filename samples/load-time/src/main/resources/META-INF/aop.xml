<?xml version="1.0" encoding="UTF-8"?>
<!-- The aop.xml in tx-aspects names the aspect. This one keeps the weaver to the application's own classes. -->
<aspectj>
  <weaver>
    <include within="com.example.tags..*"/>
  </weaver>
</aspectj>
