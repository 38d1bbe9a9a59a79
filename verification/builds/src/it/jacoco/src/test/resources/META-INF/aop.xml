<?xml version="1.0" encoding="UTF-8"?>
<aspectj>
  <weaver>
    <include within="com.example.shop..*"/>
  </weaver>
</aspectj>
